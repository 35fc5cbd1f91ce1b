package harness

import (
	"context"
	"fmt"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/names"
)

// Manager returns the namespace in which the manager runs.
func (c *Cluster) Manager() *Namespace {
	return &Namespace{Name: systemNamespace, Client: client.NewNamespacedClient(c.Client, systemNamespace), cluster: c}
}

// WithoutManager stops the manager, calls during, and starts a new one.
func (c *Cluster) WithoutManager(ctx context.Context, during func()) {
	GinkgoHelper()
	scale := func(replicas int) {
		lasting := context.WithoutCancel(ctx)
		c.Manager().Kubectl(lasting, "scale", "deployment/"+managerName, fmt.Sprint("--replicas=", replicas))
		c.Manager().AwaitPods(lasting, "manager", replicas)
	}
	defer scale(1)
	scale(0)
	during()
}

// AwaitPods waits until a component has just this many pods, all ready and none
// on its way out, and returns them.
func (n *Namespace) AwaitPods(ctx context.Context, component string, count int) []*corev1.Pod {
	GinkgoHelper()
	var pods []*corev1.Pod
	Eventually(ctx, func(g Gomega) {
		var list corev1.PodList
		g.Expect(n.Client.List(ctx, &list, client.MatchingLabels{names.LabelComponent: component})).To(Succeed())
		pods = nil
		for _, pod := range list.Items {
			g.Expect(pod.DeletionTimestamp).To(BeNil(), "pod %s", pod.Name)
			g.Expect(pod.Status.ContainerStatuses).To(HaveEach(HaveField("Ready", true)), "pod %s", pod.Name)
			pods = append(pods, &pod)
		}
		g.Expect(len(pods)).To(Equal(count))
	}).Should(Succeed())
	return pods
}

// AwaitRestart waits until the only container of a pod has started again and is ready.
func (n *Namespace) AwaitRestart(ctx context.Context, before *corev1.Pod) {
	GinkgoHelper()
	Eventually(ctx, func() ([]corev1.ContainerStatus, error) {
		var pod corev1.Pod
		err := n.Client.Get(ctx, client.ObjectKeyFromObject(before), &pod)
		return pod.Status.ContainerStatuses, err
	}).Should(ConsistOf(And(
		HaveField("RestartCount", BeNumerically(">", before.Status.ContainerStatuses[0].RestartCount)),
		HaveField("Ready", true),
	)))
}
