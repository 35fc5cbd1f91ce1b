//go:build e2e

package e2e

import (
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("An AssemblyScript Function and its Execution, in one apply", Ordered, func() {
	var (
		ns        *harness.Namespace
		jobs      *harness.History[*batchv1.Job]
		functions *harness.History[*v1alpha1.Function]
		function  v1alpha1.FunctionStatus
		execution v1alpha1.ExecutionStatus
	)

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		jobs = harness.Record[*batchv1.Job](ctx, ns, &batchv1.JobList{})
		functions = harness.Record[*v1alpha1.Function](ctx, ns, &v1alpha1.FunctionList{})
		Expect(ns.Apply(ctx,
			harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript),
			harness.Execution("two-and-three", "add", `{"a": 2, "b": 3}`),
		)).To(Succeed())
		execution = ns.AwaitExecution(ctx, "two-and-three")
		function = ns.AwaitReady(ctx, "add")
	})

	It("completes with the sum", func() {
		Expect(execution).To(harness.CompleteWith(`{"sum": 5}`))
	})

	It("goes through Pending, Compiling and Ready", func() {
		var phases []v1alpha1.FunctionPhase
		for _, version := range functions.Versions() {
			phases = append(phases, version.Status.Phase)
		}
		Expect(slices.Compact(phases)).To(HaveExactElements(v1alpha1.FunctionPending, v1alpha1.FunctionCompiling, v1alpha1.FunctionReady))
	})

	It("compiles in one Job", func() {
		Expect(jobs.Objects()).To(ConsistOf(HaveField("Labels", HaveKeyWithValue(names.LabelFunction, "add"))))
	})

	It("keeps the module that ran in a ConfigMap", func(ctx SpecContext) {
		Expect(function.ABI).To(Equal(v1alpha1.ABIHandle))
		Expect(execution.Digest).To(Equal(function.Artifact.Digest))
		var stored corev1.ConfigMap
		Expect(ns.Client.Get(ctx, client.ObjectKey{Name: function.Artifact.ConfigMap}, &stored)).To(Succeed())
		module, err := artifact.Open(&stored, execution.Digest)
		Expect(err).NotTo(HaveOccurred())
		Expect(string(module)).To(HavePrefix("\x00asm"))
	})

	It("runs in a runner pod", func(ctx SpecContext) {
		var runners corev1.PodList
		Expect(ns.Client.List(ctx, &runners, client.MatchingLabels{names.LabelComponent: names.ComponentRunner})).To(Succeed())
		Expect(runners.Items).To(HaveLen(1))
		Expect(execution.Runner).To(HavePrefix(runners.Items[0].Name))
	})

	It("shows in kubectl get", func(ctx SpecContext) {
		Expect(ns.Kubectl(ctx, "get", "functions")).To(MatchRegexp(
			`^NAME +LANGUAGE +PHASE +READY +MESSAGE +AGE\nadd +assemblyscript +Ready +True +\S.* +\d\w+\n$`))
		Expect(ns.Kubectl(ctx, "get", "executions")).To(MatchRegexp(
			`^NAME +FUNCTION +PHASE +DURATION +REASON +AGE\ntwo-and-three +add +Completed +\d\S*s +\d\w+\n$`))
	})

	It("did all that in a namespace that refuses a pod with default privileges", func(ctx SpecContext) {
		_, err := cluster.Kubectl(ctx, "", "--namespace", ns.Name, "run", "plain", "--image=plain", "--dry-run=server")
		Expect(err).To(MatchError(ContainSubstring(`violates PodSecurity "restricted`)))
	})
})
