//go:build e2e

package e2e

import (
	"syscall"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

// Each fault meets two backlogs. The stream is flowing, so the fault lands at any
// point of an Execution's life. The pinned ones are held in mid-call on the
// runner that is hit, so their outcome is certain.
var _ = Describe("Executions on two runners", faults, harness.OwnNode, Serial, Ordered, func() {
	var (
		node           *harness.Node
		ns             *harness.Namespace
		stream, pinned *backlog
		jobs           *harness.History[*batchv1.Job]
		victim         *corev1.Pod
		held           []v1alpha1.Execution
	)

	BeforeAll(func(ctx SpecContext) {
		node, ns = cluster.Node(), cluster.Namespace(ctx)
		stream = &backlog{Gate: node.Gate(), ns: ns, function: "stream"}
		pinned = &backlog{Gate: node.Gate(), ns: ns, function: "pinned"}
		Expect(ns.Apply(ctx, harness.Tenant("runner: {replicas: 2}", "egress: {hosts: ["+stream.Host+"]}",
			"limits: {maxTimeout: 5m}", "executions: {maxPending: 2000}"), stream.manifests(), pinned.manifests())).To(Succeed())

		// The second build runs during the first faults.
		By("killing a compiler")
		jobs = harness.Record[*batchv1.Job](ctx, ns, &batchv1.JobList{})
		builds := harness.Record[*corev1.Pod](ctx, ns, &corev1.PodList{}, client.MatchingLabels{names.LabelComponent: names.ComponentBuild})
		Expect(ns.Apply(ctx,
			harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript),
			harness.Execution("built-twice", "add", `{"a": 2, "b": 3}`),
		)).To(Succeed())
		Eventually(ctx, builds.Objects).WithPolling(time.Millisecond).Should(ConsistOf(HaveField("Status.Phase", corev1.PodRunning)))
		node.Container(builds.Objects()[0], "compile").Signal(syscall.SIGKILL)
	})

	// inMidStream strikes while the full number of Executions is in flight.
	inMidStream := func(ctx SpecContext, strike func()) {
		GinkgoHelper()
		const headStart = 20
		Eventually(ctx, pinned.unfinished).Should(BeZero())
		victim, held = pinned.pin(ctx, ns.AwaitPods(ctx, names.ComponentRunner, 2))
		stream.add(ctx, sized(100, 1000)+5*headStart-stream.unfinished(ctx))
		begun := len(stream.Counts())
		stream.Open()
		defer stream.Close()
		Eventually(ctx, func() int { return len(stream.Counts()) }).WithPolling(time.Millisecond).Should(BeNumerically(">", begun+headStart))
		strike()
	}
	expectHeldUnharmed := func(ctx SpecContext) {
		GinkgoHelper()
		for _, execution := range held {
			Expect(ns.AwaitExecution(ctx, execution.Name)).To(And(
				harness.CompleteWith(`"`+execution.Name+`"`), HaveField("Runner", execution.Status.Runner)))
			Expect(pinned.Counts()).To(HaveKeyWithValue(execution.Name, 1))
		}
	}
	expectHeldLost := func(ctx SpecContext, process harness.Container) {
		GinkgoHelper()
		Eventually(ctx, process.Processes).Should(BeEmpty())
		pinned.Open()
		for _, execution := range held {
			outcome := harness.CompleteWith(`"` + execution.Name + `"`)
			if execution.Spec.MaxAttempts == 1 {
				outcome = harness.FailWith(v1alpha1.ReasonRunnerLost, victim.Name)
			}
			Expect(ns.AwaitExecution(ctx, execution.Name)).To(outcome)
			Expect(pinned.Counts()).To(HaveKeyWithValue(execution.Name, int(execution.Spec.MaxAttempts)))
		}
	}

	It("finish on a runner whose pod is deleted", func(ctx SpecContext) {
		inMidStream(ctx, func() { Expect(ns.Client.Delete(ctx, victim)).To(Succeed()) })
		Eventually(ctx, node.StoppedListening).WithArguments(victim).Should(BeTrue())
		pinned.Open()
		expectHeldUnharmed(ctx)

		stream.Open()
		defer stream.Close()
		Eventually(ctx, node.Container(victim, "runner").Processes).Should(BeEmpty())
	})

	It("are lost or run again when a runner's pod is deleted by force", func(ctx SpecContext) {
		inMidStream(ctx, func() { Expect(ns.Client.Delete(ctx, victim, client.GracePeriodSeconds(0))).To(Succeed()) })
		expectHeldLost(ctx, node.Container(victim, "runner"))
	})

	It("are lost or run again when a runner and the manager are killed together", func(ctx SpecContext) {
		manager := cluster.Manager().AwaitPods(ctx, "manager", 1)[0]
		inMidStream(ctx, func() {
			node.Container(manager, "manager").Signal(syscall.SIGKILL)
			node.Container(victim, "runner").Signal(syscall.SIGKILL)
		})
		expectHeldLost(ctx, node.Container(victim, "runner"))
		ns.AwaitRestart(ctx, victim)
		cluster.Manager().AwaitRestart(ctx, manager)
	})

	It("wait for the second build when the first was killed", func(ctx SpecContext) {
		Expect(ns.AwaitExecution(ctx, "built-twice")).To(harness.CompleteWith(`{"sum": 5}`))
		Expect(jobs.Objects()).To(HaveLen(2))
	})

	It("keep the results that they compute while the API server is down", func(ctx SpecContext) {
		var back time.Time
		inMidStream(ctx, func() {
			node.WithoutAPIServer(ctx, func() {
				pinned.Open()
				time.Sleep(sized(2*time.Second, 30*time.Second))
				back = time.Now()
			})
		})
		expectHeldUnharmed(ctx)
		for _, execution := range held {
			Expect(ns.AwaitExecution(ctx, execution.Name).CompletedAt.Time).To(BeTemporally("<", back))
		}
	})

	It("all end, and none ran more often than it may", func(ctx SpecContext) {
		for _, executions := range []*backlog{stream, pinned} {
			executions.Open()
			Eventually(ctx, executions.unfinished).WithPolling(time.Second).Should(BeZero())
			AddReportEntry(executions.function, executions.audit(ctx))
		}
	})

	It("run on a restarted runner although other Functions' artifacts are corrupt or gone", func(ctx SpecContext) {
		Expect(ns.Apply(ctx,
			harness.Function("corrupt", v1alpha1.LanguageJavaScript, addJavaScript),
			harness.Function("gone", v1alpha1.LanguageJavaScript, addJavaScript),
		)).To(Succeed())
		var corrupt corev1.ConfigMap
		Expect(ns.Client.Get(ctx, client.ObjectKey{Name: ns.AwaitReady(ctx, "corrupt").Artifact.ConfigMap}, &corrupt)).To(Succeed())
		gone := ns.AwaitReady(ctx, "gone").Artifact.ConfigMap

		// A manager would mend the artifacts before a runner could meet them.
		cluster.WithoutManager(ctx, func() {
			ns.Kubectl(ctx, "delete", "configmaps", corrupt.Name, gone)
			corrupt.ObjectMeta = metav1.ObjectMeta{Name: corrupt.Name, Labels: corrupt.Labels, OwnerReferences: corrupt.OwnerReferences}
			for _, content := range corrupt.BinaryData {
				content[len(content)/2]++
			}
			Expect(ns.Client.Create(ctx, &corrupt)).To(Succeed())
			for _, runner := range ns.AwaitPods(ctx, names.ComponentRunner, 2) {
				Expect(ns.Client.Delete(ctx, runner, client.GracePeriodSeconds(1))).To(Succeed())
			}
			ns.AwaitPods(ctx, names.ComponentRunner, 2)

			Expect(ns.Execute(ctx, "corrupt", `{}`)).To(harness.FailWith(v1alpha1.ReasonFunctionNotReady, "corrupt"))
			Expect(ns.Execute(ctx, "gone", `{}`)).To(harness.FailWith(v1alpha1.ReasonFunctionNotReady, "not found"))
			Expect(ns.Execute(ctx, "add", `{"a": 2, "b": 3}`)).To(harness.CompleteWith(`{"sum": 5}`))
			Expect(ns.Execute(ctx, "pinned", `{}`)).To(harness.CompleteWith(`"call"`))
		})
		for _, function := range []string{"corrupt", "gone"} {
			Eventually(ctx, ns.Execute).WithArguments(function, `{"a": 2, "b": 3}`).Should(harness.CompleteWith(`{"sum": 5}`))
		}
	})
})
