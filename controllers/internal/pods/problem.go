package pods

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// +kubebuilder:rbac:groups="",resources=pods,verbs=get;list;watch

// Problem says what is wrong with the newest troubled pod that has the labels,
// or returns "" if they all run or are just starting.
func Problem(ctx context.Context, cache client.Reader, namespace string, labels map[string]string) (string, error) {
	var list corev1.PodList
	if err := cache.List(ctx, &list, client.InNamespace(namespace), client.MatchingLabels(labels)); err != nil {
		return "", fmt.Errorf("listing pods: %w", err)
	}
	slices.SortFunc(list.Items, func(a, b corev1.Pod) int {
		return cmp.Or(b.CreationTimestamp.Compare(a.CreationTimestamp.Time), cmp.Compare(a.Name, b.Name))
	})
	for _, pod := range list.Items {
		if problem := problemOf(pod.Status); problem != "" && pod.DeletionTimestamp == nil {
			return fmt.Sprintf("pod %s: %s", pod.Name, problem), nil
		}
	}
	return "", nil
}

func problemOf(status corev1.PodStatus) string {
	if status.Reason != "" {
		return status.Reason + ": " + status.Message
	}
	for _, condition := range status.Conditions {
		if condition.Type == corev1.PodScheduled && condition.Status == corev1.ConditionFalse {
			return condition.Reason + ": " + condition.Message
		}
	}
	for _, container := range status.ContainerStatuses {
		waiting, ended := container.State.Waiting, container.State.Terminated
		if waiting != nil && waiting.Reason == "CrashLoopBackOff" {
			ended = container.LastTerminationState.Terminated
		}
		if ended != nil && ended.ExitCode != 0 {
			return fmt.Sprintf("container %s ended with status %d (%s) %s",
				container.Name, ended.ExitCode, ended.Reason, ended.Message)
		}
		if waiting != nil && waiting.Reason != "ContainerCreating" && waiting.Reason != "PodInitializing" {
			return waiting.Reason + ": " + waiting.Message
		}
	}
	return ""
}
