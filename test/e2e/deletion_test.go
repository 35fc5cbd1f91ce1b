//go:build e2e

package e2e

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("Deleting Functions", Ordered, func() {
	const (
		functionKinds = "jobs,configmaps,executions"
		runnerKinds   = "deployments,replicasets,pods,services,serviceaccounts,roles,rolebindings"
	)
	var (
		ns      *harness.Namespace
		builtIn []string
	)

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		Eventually(ctx, ns.Names).WithArguments("configmaps,serviceaccounts").
			Should(ContainElements("configmap/kube-root-ca.crt", "serviceaccount/default"))
		builtIn = ns.Names(ctx, functionKinds+","+runnerKinds)
	})

	It("leaves no Job, ConfigMap or Execution of one, and spares the others", func(ctx SpecContext) {
		Expect(ns.Apply(ctx, harness.Function("stays", v1alpha1.LanguageJavaScript, addJavaScript))).To(Succeed())
		Expect(ns.Execute(ctx, "stays", `{"a": 1, "b": 1}`)).To(harness.CompleteWith(`{"sum": 2}`))
		before := ns.Names(ctx, functionKinds+",pods")

		Expect(ns.Apply(ctx,
			harness.Function("goes", v1alpha1.LanguageAssemblyScript, addAssemblyScript),
			harness.Execution("goes-too", "goes", `{"a": 2, "b": 3}`),
		)).To(Succeed())
		Expect(ns.AwaitExecution(ctx, "goes-too")).To(harness.CompleteWith(`{"sum": 5}`))

		ns.Kubectl(ctx, "delete", "function", "goes")
		Eventually(ctx, ns.Names).WithArguments(functionKinds + ",pods").Should(ConsistOf(before))
		Expect(ns.Execute(ctx, "stays", `{"a": 2, "b": 2}`)).To(harness.CompleteWith(`{"sum": 4}`))
	})

	It("leaves nothing of a build that was under way", func(ctx SpecContext) {
		before := ns.Names(ctx, functionKinds+",pods")
		Expect(ns.Apply(ctx, harness.Function("brief", v1alpha1.LanguageAssemblyScript, addAssemblyScript+"// brief"))).To(Succeed())
		Eventually(ctx, ns.Names).WithArguments("jobs").ShouldNot(BeEmpty())

		ns.Kubectl(ctx, "delete", "function", "brief")
		Eventually(ctx, ns.Names).WithArguments(functionKinds + ",pods").Should(ConsistOf(before))
	})

	It("leaves no runner after the last one", func(ctx SpecContext) {
		Expect(ns.Names(ctx, runnerKinds)).To(ContainElements("deployment.apps/"+names.Runner, "service/"+names.Runner))
		Expect(ns.Names(ctx, "clusterrolebindings")).To(ContainElement(ContainSubstring(ns.Name)))

		ns.Kubectl(ctx, "delete", "function", "stays")
		Eventually(ctx, ns.Names).WithArguments(functionKinds + "," + runnerKinds).Should(ConsistOf(builtIn))
		Eventually(ctx, ns.Names).WithArguments("clusterrolebindings").ShouldNot(ContainElement(ContainSubstring(ns.Name)))
	})
})
