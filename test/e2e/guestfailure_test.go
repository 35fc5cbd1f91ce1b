//go:build e2e

package e2e

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("A guest that goes wrong", Ordered, ContinueOnFailure, func() {
	const (
		script = `export default ({ act }) => {
  if (act === "throw") throw new Error("out of coffee");
  if (act === "loop") for (;;) {}
  if (act === "hang") /^(a+)+(?=b)\1$/.test("a".repeat(60));
  return { fine: true };
};`
		module = `export function handle(input: string): string {
  if (input.includes("throw")) throw new Error("out of coffee");
  if (input.includes("abort")) abort("out of tea");
  while (input.includes("hang")) {}
  return '{"fine":true}';
}`
		limits = "limits: {timeout: 3s, maxLoopIterations: 1000}"
	)
	var ns *harness.Namespace

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		Expect(ns.Apply(ctx,
			harness.Function("script", v1alpha1.LanguageJavaScript, script, limits),
			harness.Function("module", v1alpha1.LanguageAssemblyScript, module, limits),
		)).To(Succeed())
		ns.AwaitReady(ctx, "script")
		ns.AwaitReady(ctx, "module")
	})

	DescribeTable("fails its own Execution, and the next one succeeds in the same runner process",
		func(ctx SpecContext, function, act, reason, message string) {
			failed := ns.Execute(ctx, function, `{"act": "`+act+`"}`)
			Expect(failed).To(harness.FailWith(reason, message))

			next := ns.Execute(ctx, function, `{"act": "behave"}`)
			Expect(next).To(harness.CompleteWith(`{"fine": true}`))
			Expect(next.Runner).To(Equal(failed.Runner))
		},
		Entry("JavaScript throws", "script", "throw", "GuestError", "out of coffee"),
		Entry("JavaScript loops for ever", "script", "loop", "LoopLimit", "Maximum loop iteration limit 1000 exceeded"),
		Entry("JavaScript hangs inside the engine", "script", "hang", "Timeout", "Maximum execution time exceeded"),
		Entry("AssemblyScript throws", "module", "throw", "GuestError", "out of coffee"),
		Entry("AssemblyScript aborts", "module", "abort", "GuestError", "out of tea"),
		Entry("AssemblyScript never returns", "module", "hang", "Timeout", "Maximum execution time exceeded"),
	)

	It("never restarts the runner", func(ctx SpecContext) {
		var runners corev1.PodList
		Expect(ns.Client.List(ctx, &runners, client.MatchingLabels{names.LabelComponent: names.ComponentRunner})).To(Succeed())
		Expect(runners.Items).To(ConsistOf(HaveField("Status.ContainerStatuses", ConsistOf(HaveField("RestartCount", BeZero())))))
	})
})
