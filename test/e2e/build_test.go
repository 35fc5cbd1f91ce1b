//go:build e2e

package e2e

import (
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("A build", func() {
	// longerThanRetry outlasts the 10 seconds after which a Job replaces a failed pod.
	const longerThanRetry = 12 * time.Second
	var (
		ns   *harness.Namespace
		jobs *harness.History[*batchv1.Job]
	)

	BeforeEach(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		jobs = harness.Record[*batchv1.Job](ctx, ns, &batchv1.JobList{})
	})

	DescribeTable("with a syntax error fails once, names the place, and is mended by an edit",
		func(ctx SpecContext, language v1alpha1.Language, broken, place, mended string, wantJobs int) {
			pods := harness.Record[*corev1.Pod](ctx, ns, &corev1.PodList{}, client.MatchingLabels{names.LabelComponent: names.ComponentBuild})
			functions := harness.Record[*v1alpha1.Function](ctx, ns, &v1alpha1.FunctionList{})
			Expect(ns.Apply(ctx, harness.Function("add", language, broken))).To(Succeed())
			failed := ns.AwaitFailed(ctx, "add")
			Expect(failed.CompileError).To(MatchRegexp(place))
			Expect(failed.Artifact).To(BeNil())

			By("not trying again")
			Eventually(ctx, functions.Objects).Should(ConsistOf(HaveField("Status.Phase", v1alpha1.FunctionFailed)))
			Consistently(ctx, func(g Gomega) {
				g.Expect(functions.Objects()).To(ConsistOf(HaveField("Status.Phase", v1alpha1.FunctionFailed)))
				g.Expect(jobs.Objects()).To(HaveLen(wantJobs))
				g.Expect(pods.Objects()).To(HaveLen(wantJobs))
			}).WithTimeout(longerThanRetry).Should(Succeed())
			Expect(ns.Execute(ctx, "add", `{}`)).To(harness.FailWith(v1alpha1.ReasonFunctionNotReady, ""))

			By("building the edit")
			Expect(ns.Apply(ctx, harness.Function("add", language, mended))).To(Succeed())
			Expect(ns.AwaitReady(ctx, "add").CompileError).To(BeEmpty())
			Expect(ns.Execute(ctx, "add", `{"a": 2, "b": 3}`)).To(harness.CompleteWith(`{"sum": 5}`))
		},
		Entry("in AssemblyScript", v1alpha1.LanguageAssemblyScript,
			"export function handle(input: string): string {\n  return input + ;\n}", `\b2[:,]1[78]\b`, addAssemblyScript, 1),
		Entry("in JavaScript", v1alpha1.LanguageJavaScript,
			"export default (input) => {\n  return input + ;\n}", `\b2:18\b`, addJavaScript, 0),
	)

	It("is superseded by a newer edit, and its result never serves", func(ctx SpecContext) {
		functions := harness.Record[*v1alpha1.Function](ctx, ns, &v1alpha1.FunctionList{})
		subtract := strings.Replace(addAssemblyScript, "terms.a + terms.b", "terms.a - terms.b", 1)
		Expect(ns.Apply(ctx, harness.Function("add", v1alpha1.LanguageAssemblyScript, subtract))).To(Succeed())
		Eventually(ctx, jobs.Objects).Should(HaveLen(1))

		Expect(ns.Apply(ctx, harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript))).To(Succeed())
		Expect(ns.Execute(ctx, "add", `{"a": 2, "b": 3}`)).To(harness.CompleteWith(`{"sum": 5}`))

		serving := ns.AwaitReady(ctx, "add").Artifact
		for _, version := range functions.Versions() {
			if version.Status.ObservedGeneration == 2 && version.Status.Phase == v1alpha1.FunctionReady {
				Expect(version.Status.Artifact).To(Equal(serving))
			}
		}
	})
})

var _ = Describe("A build that cannot start", func() {
	var ns *harness.Namespace
	BeforeEach(func(ctx SpecContext) { ns = cluster.Namespace(ctx) })
	add := harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript)

	It("names the quota, and goes on when that is lifted", func(ctx SpecContext) {
		ns.Kubectl(ctx, "create", "quota", "no-pods", "--hard=pods=0")
		ns.Kubectl(ctx, "wait", "quota/no-pods", "--for=jsonpath={.status.hard.pods}=0", "--timeout=2m")
		Expect(ns.Apply(ctx, add)).To(Succeed())
		Eventually(ctx, readyCondition(ns, "add")).Should(MatchRegexp(`^BuildPending: .*exceeded quota: no-pods`))
		ns.Kubectl(ctx, "delete", "quota", "no-pods")
		ns.AwaitReady(ctx, "add")
	})

	It("says that no node fits, and goes on when the Tenant is corrected", func(ctx SpecContext) {
		Expect(ns.Apply(ctx, harness.Tenant("runner: {nodeSelector: {pool: none}}"))).To(Succeed())
		ns.Kubectl(ctx, "wait", "tenant/"+ns.Name, "--for=condition=Ready", "--timeout=2m")
		Expect(ns.Apply(ctx, add)).To(Succeed())
		Eventually(ctx, readyCondition(ns, "add")).Should(MatchRegexp(`^BuildPending: .*Unschedulable`))
		Expect(ns.Apply(ctx, harness.Tenant("runner: {replicas: 1}"))).To(Succeed())
		ns.AwaitReady(ctx, "add")
	})
})
