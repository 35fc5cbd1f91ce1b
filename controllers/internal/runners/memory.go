package runners

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox"
)

// CheckMemory judges whether the runner has room for a call with a Function's memory limit, which may be nil.
func (s State) CheckMemory(asked *resource.Quantity) conditions.Verdict {
	if asked == nil || s.MemoryLimit == 0 || sandbox.CanHold(s.MemoryLimit, asked.Value()) {
		return upToDate
	}
	return conditions.Stalled(v1alpha1.ReasonLimitsExceeded, fmt.Sprintf(
		"limits.memory is %s, for which a runner pod with %s has no room; lower it, or raise %s.limits.memory of the Tenant "+
			"and any LimitRange that caps it", asked, resource.NewQuantity(s.MemoryLimit, resource.BinarySI), resourcesField))
}

// memoryLimit returns the least among the runners that run, or 0. Only a
// pod tells, since admission has the last word.
func (c *Cluster) memoryLimit(ctx context.Context, namespace string) (least int64, _ error) {
	var list corev1.PodList
	ours := client.MatchingLabels(owned.Labels(names.ComponentRunner))
	if err := c.Client.List(ctx, &list, client.InNamespace(namespace), ours, client.UnsafeDisableDeepCopy); err != nil {
		return 0, fmt.Errorf("listing the runner's pods: %w", err)
	}
	for _, pod := range list.Items {
		if pod.DeletionTimestamp != nil || pod.Status.Phase != corev1.PodRunning {
			continue
		}
		for _, container := range pod.Spec.Containers {
			limit := container.Resources.Limits.Memory().Value()
			if container.Name == names.RunnerContainer && limit > 0 && (least == 0 || limit < least) {
				least = limit
			}
		}
	}
	return least, nil
}
