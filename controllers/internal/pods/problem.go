package pods

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/names"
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
		if problem := problemOf(&pod); problem != "" && pod.DeletionTimestamp == nil {
			return fmt.Sprintf("pod %s: %s", pod.Name, problem), nil
		}
	}
	return "", nil
}

func problemOf(pod *corev1.Pod) string {
	status := pod.Status
	if status.Reason != "" {
		return status.Reason + ": " + status.Message
	}
	for _, condition := range status.Conditions {
		if condition.Status == corev1.ConditionFalse &&
			(condition.Type == corev1.PodScheduled || condition.Reason == "ReadinessGatesNotReady") {
			return condition.Reason + ": " + condition.Message
		}
	}
	if status.Phase == corev1.PodSucceeded {
		return ""
	}
	// Init containers come second: a sidecar among them is killed when the others have ended.
	for _, container := range status.ContainerStatuses {
		if fault := faultOf(container); fault != "" {
			return "container " + container.Name + " " + fault
		}
	}
	for _, container := range status.InitContainerStatuses {
		if fault := faultOf(container); fault != "" && !hasEnded(status) {
			return "init container " + container.Name + " " + fault
		}
	}
	return awaited(pod)
}

// faultOf says how a container fails, or returns "".
func faultOf(container corev1.ContainerStatus) string {
	waiting, ended := container.State.Waiting, container.State.Terminated
	// One that keeps crashing runs for a moment each time.
	if waiting != nil && waiting.Reason == "CrashLoopBackOff" || container.State.Running != nil && !container.Ready {
		ended = container.LastTerminationState.Terminated
	}
	if ended != nil && ended.ExitCode != 0 {
		return strings.TrimSpace(fmt.Sprintf("ended with status %d (%s) %s", ended.ExitCode, ended.Reason, ended.Message))
	}
	if waiting != nil && waiting.Reason != "ContainerCreating" && waiting.Reason != "PodInitializing" {
		return "cannot start: " + waiting.Reason + ": " + waiting.Message
	}
	return ""
}

func hasEnded(status corev1.PodStatus) bool {
	lives := func(container corev1.ContainerStatus) bool { return container.State.Terminated == nil }
	return len(status.ContainerStatuses) > 0 && !slices.ContainsFunc(status.ContainerStatuses, lives)
}

// awaited names an injected container that shows no fault but holds the pod
// up, such as an agent that keeps trying to log in.
func awaited(pod *corev1.Pod) string {
	status := pod.Status
	begun := slices.ContainsFunc(status.ContainerStatuses, func(container corev1.ContainerStatus) bool {
		return container.State.Running != nil || container.State.Terminated != nil
	})
	// A build needs no container to be ready.
	if begun && pod.Spec.RestartPolicy == corev1.RestartPolicyNever {
		return ""
	}
	for _, container := range slices.Concat(status.InitContainerStatuses, status.ContainerStatuses) {
		if container.State.Running != nil && !container.Ready && container.Name != names.RunnerContainer {
			return "container " + container.Name + " runs, but is neither ready nor done; read its log"
		}
	}
	return ""
}

// Advise adds the remedy to a problem that a pod's size may cause. field is the
// path of the Tenant's setting for that size.
func Advise(problem, field string) string {
	for _, sign := range []string{"quota: ", " per Container is ", " per Pod is ", "Insufficient ", "(OOMKilled)"} {
		if strings.Contains(problem, sign) {
			return problem + "; the Tenant's " + field + " sets the pod's size"
		}
	}
	return problem
}
