//go:build e2e

package e2e

import (
	"fmt"
	"syscall"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("Steady calls through the Service of two runners", faults, harness.OwnNode, Ordered, func() {
	const first, second = "200 1", "200 2"
	var (
		node    *harness.Node
		ns      *harness.Namespace
		gate    *harness.Gate
		invoke  string
		runners []*corev1.Pod
		traffic map[string]*harness.Traffic
	)
	tenant := func(maxTimeout string) string {
		return harness.Tenant("runner: {replicas: 2}", "egress: {hosts: ["+gate.Host+"]}", "limits: {maxTimeout: "+maxTimeout+"}")
	}
	version := func(number int) string {
		return harness.Function("version", v1alpha1.LanguageJavaScript, fmt.Sprint("export default () => ", number), "access: Public")
	}
	awaitMoreCalls := func(ctx SpecContext, outcome string) {
		GinkgoHelper()
		for _, callers := range traffic {
			Eventually(ctx, callers.Outcomes).Should(
				HaveKeyWithValue(outcome, BeNumerically(">", callers.Outcomes()[outcome]+sized(20, 1000))))
		}
	}

	BeforeAll(func(ctx SpecContext) {
		node, ns = cluster.Node(), cluster.Namespace(ctx)
		gate = node.Gate()
		Expect(ns.Apply(ctx, tenant("2m"), gate.Endpoint("gate"), version(1), passing("slow", "gate", "2m"))).To(Succeed())
		ns.AwaitReady(ctx, "version")
		ns.AwaitReady(ctx, "slow")
		invoke = node.InvokeURL(ctx, ns)
	})

	BeforeEach(func(ctx SpecContext) {
		runners = ns.AwaitPods(ctx, names.ComponentRunner, 2)
		steady := harness.Load{URL: invoke + "version", Callers: sized(2, 8), Pause: 20 * time.Millisecond}
		reconnecting := steady
		reconnecting.Reconnect = true
		traffic = map[string]*harness.Traffic{"kept connections": steady.Start(), "new connections": reconnecting.Start()}
	})

	AfterEach(func(ctx SpecContext) {
		awaitMoreCalls(ctx, second)
		for name, callers := range traffic {
			for outcome := range callers.Stop() {
				Expect(outcome).To(BeElementOf(first, second), "%s: %s", name, callers)
			}
			AddReportEntry(name, callers.String())
		}
	})

	// acrossDrain keeps calls in flight on both runners until one of them has
	// stopped listening, which is when a careless runner would drop them.
	acrossDrain := func(ctx SpecContext, stop func()) {
		GinkgoHelper()
		const calls = 24
		gate.Close()
		before := gate.Counts()["call"]
		slow := harness.Load{URL: invoke + "slow", Callers: calls, Pause: time.Hour}.Start()
		Eventually(ctx, gate.Counts).Should(HaveKeyWithValue("call", before+calls))
		stop()
		Eventually(ctx, func() []*corev1.Pod { return runners }).Should(ContainElement(Satisfy(node.StoppedListening)))
		gate.Open()
		Expect(slow.Stop()).To(Equal(map[string]int{`200 "call"`: calls}))
	}

	It("all succeed across an edit of the Function, which restarts nothing", func(ctx SpecContext) {
		awaitMoreCalls(ctx, first)
		Expect(ns.Apply(ctx, version(2))).To(Succeed())
		ns.AwaitReady(ctx, "version")
		Expect(ns.AwaitPods(ctx, names.ComponentRunner, 2)).To(Equal(runners))
	})

	It("all succeed across a SIGTERM", func(ctx SpecContext) {
		acrossDrain(ctx, func() { node.Container(runners[0], "runner").Signal(syscall.SIGTERM) })
		ns.AwaitRestart(ctx, runners[0])
	})

	It("all succeed across a rollout", func(ctx SpecContext) {
		acrossDrain(ctx, func() { Expect(ns.Apply(ctx, tenant("3m"))).To(Succeed()) })
		Eventually(ctx, ns.AwaitPods).WithArguments(names.ComponentRunner, 2).
			Should(HaveEach(HaveField("Name", Not(BeElementOf(runners[0].Name, runners[1].Name)))))
	})
})
