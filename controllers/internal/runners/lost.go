package runners

import (
	"context"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/validation"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/names"
)

// silentNodeSlack is how long past its grace period a deleted pod may linger
// before its node counts as gone.
const silentNodeSlack = time.Minute

// Lost implements Host.
func (c *Cluster) Lost(ctx context.Context, namespace, runner string) (bool, error) {
	name, since, _ := strings.Cut(runner, "@")
	if len(validation.IsDNS1123Subdomain(name)) > 0 {
		return true, nil
	}
	var pod corev1.Pod
	found, err := c.Client.Lookup(ctx, client.ObjectKey{Namespace: namespace, Name: name}, &pod)
	if !found {
		return err == nil, err
	}
	// Without a readable start, any restart counts.
	started, _ := time.Parse(time.RFC3339, since)
	return processEnded(&pod, started, time.Now()), nil
}

// processEnded reports whether the runner that started in a pod at the given
// time has ended. Both times come from the clock of the pod's node.
func processEnded(pod *corev1.Pod, started, now time.Time) bool {
	if pod.Status.Phase == corev1.PodFailed || pod.Status.Phase == corev1.PodSucceeded {
		return true
	}
	if deadline := pod.DeletionTimestamp; deadline != nil && now.After(deadline.Add(silentNodeSlack)) {
		return true
	}
	for _, container := range pod.Status.ContainerStatuses {
		if container.Name != names.RunnerContainer {
			continue
		}
		for _, state := range []corev1.ContainerState{container.State, container.LastTerminationState} {
			if state.Terminated != nil && !state.Terminated.FinishedAt.Time.Before(started) {
				return true
			}
		}
		// A node that rebooted may not know when the last process ended.
		if running := container.State.Running; running != nil && container.RestartCount > 0 {
			return running.StartedAt.After(started)
		}
	}
	return false
}
