package runners

import (
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/names"
)

func TestProcessEnded(t *testing.T) {
	started := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	at := func(seconds time.Duration) metav1.Time { return metav1.NewTime(started.Add(seconds * time.Second)) }
	restarted := func(finished, running metav1.Time) corev1.Pod {
		return corev1.Pod{Status: corev1.PodStatus{ContainerStatuses: []corev1.ContainerStatus{{
			Name:                 names.RunnerContainer,
			RestartCount:         1,
			State:                corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: running}},
			LastTerminationState: corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{FinishedAt: finished}},
		}}}}
	}
	deleted := func(deadline metav1.Time) corev1.Pod {
		return corev1.Pod{ObjectMeta: metav1.ObjectMeta{DeletionTimestamp: &deadline}}
	}
	for name, test := range map[string]struct {
		pod  corev1.Pod
		want bool
	}{
		"no status yet":              {corev1.Pod{}, false},
		"its predecessor ended":      {restarted(at(-1), at(-1)), false},
		"it ended in its own second": {restarted(at(0), at(0)), true},
		"its node rebooted":          {restarted(metav1.Time{}, at(60)), true},
		"evicted":                    {corev1.Pod{Status: corev1.PodStatus{Phase: corev1.PodFailed}}, true},
		"draining":                   {deleted(at(310)), false},
		"its node is silent":         {deleted(at(200)), true},
	} {
		if got := processEnded(&test.pod, started, at(300).Time); got != test.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}
