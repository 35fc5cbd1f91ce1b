package execution

import (
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
)

func TestAwait(t *testing.T) {
	created := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	function := func(verdict conditions.Verdict, since time.Duration) *v1alpha1.Function {
		function := &v1alpha1.Function{ObjectMeta: metav1.ObjectMeta{UID: "uid", Generation: 1}}
		conditions.Set(&function.Status.CommonStatus, 1, verdict)
		function.Status.Conditions[0].LastTransitionTime = metav1.NewTime(created.Add(since))
		return function
	}
	noRunner := conditions.Reconciling(v1alpha1.ReasonRunnerNotReady, "no room")
	for name, test := range map[string]struct {
		function     *v1alpha1.Function
		age, recheck time.Duration
		message      string
		failed       bool
	}{
		"a short wait costs no write": {age: time.Second, recheck: 2 * time.Second},
		"a longer one is explained":   {age: time.Minute, recheck: 9 * time.Minute, message: "Waiting: Function greet does not exist"},
		"no Function ever comes":      {age: patience, message: "still does not exist after 10 minutes", failed: true},
		"no runner ever comes":        {function: function(noRunner, -time.Hour), age: patience, message: "no room", failed: true},
		"a full queue has no limit":   {function: function(conditions.Ready("Serving", ""), 0), age: time.Hour},
		"time in a queue does not count": {
			function: function(noRunner, time.Hour), age: time.Hour + time.Minute, recheck: 9 * time.Minute, message: "RunnerNotReady",
		},
	} {
		t.Run(name, func(t *testing.T) {
			execution := &v1alpha1.Execution{ObjectMeta: metav1.ObjectMeta{CreationTimestamp: metav1.NewTime(created)}}
			execution.Spec.FunctionRef.Name = "greet"
			got := await(execution, test.function, created.Add(test.age))
			message := got.verdict.Message
			if got.recheck != test.recheck || !strings.Contains(message, test.message) || (message == "") != (test.message == "") {
				t.Errorf("got %+v", got)
			}
			status := execution.Status
			if failed := status.Phase == v1alpha1.ExecutionFailed && status.Error.Reason == "FunctionNotReady"; failed != test.failed {
				t.Errorf("the status is %+v", status)
			}
		})
	}
}
