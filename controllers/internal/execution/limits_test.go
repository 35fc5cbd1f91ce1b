package execution

import (
	"fmt"
	"slices"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestWhatALimitEvicts(t *testing.T) {
	now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	for name, test := range map[string]struct {
		pick  func([]*v1alpha1.Execution, int, time.Time) []*v1alpha1.Execution
		limit int
		// ages and want are in seconds.
		ages, want []int
	}{
		"the oldest of a history":              {outdated, 2, []int{10, 40, 20, 30}, []int{40, 30}},
		"all of a history of none":             {outdated, 0, []int{10, 20}, []int{20, 10}},
		"no history during a burst":            {outdated, 1, []int{30, 20, 0}, nil},
		"nor in one that follows a long pause": {outdated, 1, []int{9000, 20, 0}, nil},
		"history under lasting load":           {outdated, 1, []int{70, 60, 30, 1, 0}, []int{70, 60, 30}},
		"the newest of a backlog":              {overflow, 2, []int{10, 40, 20, 30}, []int{20, 10}},
		"none that has just arrived":           {overflow, 1, []int{30, 5, 4}, []int{5}},
	} {
		t.Run(name, func(t *testing.T) {
			var executions []*v1alpha1.Execution
			for _, age := range test.ages {
				at := metav1.NewTime(now.Add(-time.Duration(age) * time.Second))
				execution := &v1alpha1.Execution{ObjectMeta: metav1.ObjectMeta{Name: fmt.Sprint(age), CreationTimestamp: at}}
				execution.Status.CompletedAt = &at
				executions = append(executions, execution)
			}
			var got []int
			for _, execution := range test.pick(executions, test.limit, now) {
				got = append(got, int(now.Sub(execution.CreationTimestamp.Time).Seconds()))
			}
			if !slices.Equal(got, test.want) {
				t.Errorf("evicts those aged %v, want %v", got, test.want)
			}
		})
	}
}
