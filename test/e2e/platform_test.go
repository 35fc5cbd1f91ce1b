//go:build e2e

package e2e

import (
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

// Serial, because it counts all that the manager writes.
var _ = Describe("Under the platform's policies", Ordered, Serial, harness.OwnNode, func() {
	var (
		ns            *harness.Namespace
		build, runner *corev1.Pod
	)

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		builds := harness.Record[*corev1.Pod](ctx, ns, &corev1.PodList{}, client.MatchingLabels{names.LabelComponent: names.ComponentBuild})
		Expect(ns.Apply(ctx, harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript))).To(Succeed())
		ns.AwaitReady(ctx, "add")
		Expect(ns.Execute(ctx, "add", `{"a": 2, "b": 3}`)).To(harness.CompleteWith(`{"sum": 5}`))
		Eventually(ctx, builds.Objects).Should(ConsistOf(HaveField("Status.Phase", corev1.PodSucceeded)))
		build, runner = builds.Objects()[0], ns.AwaitPods(ctx, names.ComponentRunner, 1)[0]
	})

	It("builds and runs with the mirror's images, a raised request and the LimitRange's CPU", func() {
		for _, pod := range []*corev1.Pod{build, runner} {
			Expect(pod.Spec.Containers).To(HaveEach(And(
				HaveField("Image", HavePrefix(harness.Mirror)),
				HaveField("Resources.Limits", HaveKeyWithValue(corev1.ResourceCPU, resource.MustParse(harness.MostCPU))))))
			Expect(pod.Spec.Containers).To(ContainElement(
				HaveField("Resources.Requests", HaveKeyWithValue(corev1.ResourceCPU, resource.MustParse(harness.LeastCPU)))))
		}
	})

	It("builds and runs as a user that the images do not know", func() {
		for _, pod := range []*corev1.Pod{build, runner} {
			Expect(pod.Status.ContainerStatuses).To(HaveEach(HaveField("User.Linux.UID", BeEquivalentTo(harness.User))))
		}
	})

	It("writes nothing while nothing changes, and still undoes a person's edit", func(ctx SpecContext) {
		// What earlier specs left behind may take a while to go.
		idle := func(g Gomega) {
			before := cluster.ManagerWrites(ctx)
			g.Expect(before).NotTo(BeZero())
			g.Consistently(ctx, cluster.ManagerWrites).WithTimeout(10 * time.Second).WithPolling(2 * time.Second).Should(Equal(before))
		}
		Eventually(ctx, idle).Should(Succeed())

		ns.Kubectl(ctx, "set", "image", "deployment/"+names.Runner, names.RunnerContainer+"=other")
		Eventually(ctx, ns.Kubectl).WithArguments("get", "deployment/"+names.Runner, "--output=jsonpath={..image}").
			Should(Equal(runner.Spec.Containers[0].Image))
		Eventually(ctx, idle).Should(Succeed())
		Expect(ns.AwaitPods(ctx, names.ComponentRunner, 1)[0].UID).To(Equal(runner.UID))
	})
})
