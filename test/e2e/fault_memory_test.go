//go:build e2e

package e2e

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

// greed is one way to use up a runner's memory.
type greed struct {
	name, memory, body string
	functions          int
	load               harness.Load
	// outcome shows that the calls got as far as the limit that stops them.
	outcome string
}

func (g greed) names() (all []string) {
	for i := range g.functions {
		all = append(all, fmt.Sprint(g.name, "-", i))
	}
	return all
}

// greeds lists the large limits first, as they seldom get a turn among many small ones.
func greeds() []greed {
	const (
		creep = `const kept = [new Uint8Array(4 << 20)]; for (;;) kept.push(kept[0].slice());`
		fetch = `await Promise.allSettled(Array.from({ length: 100 }, () =>
  endpoint("%s", { urlParams: { path: "flood" }, queries: { size: "%d" } }).then(() => {}))); return 0;`
	)
	few, some := harness.Load{Callers: 2}, sized(1, 3)
	return []greed{
		{"creep-most", "512Mi", creep, sized(2, 4), few, "500 MemoryLimit"},
		{"leap-most", "512Mi", `return new ArrayBuffer(2 ** 30).byteLength;`, some, few, "500 MemoryLimit"},
		{"output", "512Mi", `return "x".repeat(4096).repeat(5 << 10);`, some, few, "500 OutputTooLarge"},
		{"creep", "128Mi", creep, some, few, "500 MemoryLimit"},
		{"logs", "128Mi", `const line = "x".repeat(4000); for (let i = 0; i < 1e4; i++) console.log(line); return 0;`, some, few, "200 0"},
		{"unread-output", "128Mi", `return "x".repeat(4096).repeat(2 << 10);`, some, harness.Load{Callers: 100, ReadAfter: time.Hour}, ""},
		{"large-replies", "128Mi", fmt.Sprintf(fetch, "open", 4<<20), some, few, ""},
		{"unanswered", "128Mi", fmt.Sprintf(fetch, "closed", 0), some, harness.Load{Callers: 300, Pause: time.Second}, ""},
	}
}

// The specs that wait would starve beside this one.
var _ = Describe("A runner pod with default settings", faults, harness.OwnNode, Serial, func() {
	It("outlasts Functions that all want its memory at once, and serves their neighbour", func(ctx SpecContext) {
		node, ns := cluster.Node(), cluster.Namespace(ctx)
		open, closed := node.Gate(), node.Gate()
		open.Open()
		manifests := []string{
			harness.Tenant("egress: {hosts: [" + open.Host + "]}"), open.Endpoint("open"), closed.Endpoint("closed"), passing("neighbour", "open", "10s"),
		}
		for _, kind := range greeds() {
			for _, name := range kind.names() {
				manifests = append(manifests, harness.Function(name, v1alpha1.LanguageJavaScript,
					`import endpoint from "mechanics:endpoint"; export default async () => { `+kind.body+` };`,
					"access: Public", "limits: {memory: "+kind.memory+"}", "endpoints: [{name: open}, {name: closed}]"))
			}
		}
		Expect(ns.Apply(ctx, manifests...)).To(Succeed())
		ns.Kubectl(ctx, "wait", "--for=condition=Ready", "--timeout=2m", "functions", "--all")
		invoke := node.InvokeURL(ctx, ns)
		pod := ns.AwaitPods(ctx, names.ComponentRunner, 1)[0]
		runner := node.Container(pod, "runner")

		neighbour := harness.Load{URL: invoke + "neighbour", Callers: 2, Pause: 20 * time.Millisecond}.Start()
		Eventually(ctx, neighbour.Outcomes).Should(HaveKeyWithValue(`200 "call"`, BeNumerically(">", 10)))
		traffic := map[string]*harness.Traffic{"neighbour": neighbour}
		DeferCleanup(func() {
			for name, callers := range traffic {
				GinkgoWriter.Println(name, callers)
			}
		})
		for _, kind := range greeds() {
			By("adding " + kind.name)
			for _, name := range kind.names() {
				kind.load.URL = invoke + name
				traffic[name] = kind.load.Start()
			}
			if kind.outcome != "" {
				Eventually(ctx, kind.names).Should(ContainElement(WithTransform(
					func(name string) map[string]int { return traffic[name].Outcomes() }, HaveKey(kind.outcome))))
			}
		}
		Consistently(ctx, runner.Processes).WithTimeout(sized(10*time.Second, time.Minute)).ShouldNot(BeEmpty())
		Eventually(ctx, open.Counts).Should(HaveKey("flood"))
		Eventually(ctx, closed.Counts).Should(HaveKey("flood"))

		outcomes := neighbour.Stop()
		peak, kills := runner.Memory()
		AddReportEntry("memory", fmt.Sprintf("%d greedy Functions, peak %d of %d MiB; neighbour %s",
			len(traffic)-1, peak>>20, pod.Spec.Containers[0].Resources.Limits.Memory().Value()>>20, neighbour))
		Expect(kills).To(BeZero(), "processes that the kernel killed")
		Expect(outcomes).To(And(HaveLen(1), HaveKey(`200 "call"`)))
		Expect(ns.AwaitPods(ctx, names.ComponentRunner, 1)[0].Status.ContainerStatuses[0].RestartCount).To(BeZero())
	})
})
