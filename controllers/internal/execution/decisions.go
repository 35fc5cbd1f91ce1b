package execution

import (
	"cmp"
	"fmt"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/sandbox/guest"
)

const (
	// patience is how long an Execution waits for its Function.
	patience = 10 * time.Minute
	// quietWait passes before a wait is written down. Most are over by then,
	// and cost no write.
	quietWait = 3 * time.Second
)

// step is what to do about an Execution. The zero step is nothing.
type step struct {
	verdict conditions.Verdict
	recheck time.Duration
}

// await explains why a Pending Execution waits, and in the end gives up.
// function is nil if it does not exist.
func await(execution *v1alpha1.Execution, function *v1alpha1.Function, now time.Time) step {
	name := execution.Spec.FunctionRef.Name
	since := execution.CreationTimestamp.Time
	state, cause := "does not exist", "create it, or correct functionRef"
	if function != nil {
		verdict := conditions.Get(function.Status.CommonStatus, function.Generation)
		if verdict.IsReady() || verdict == (conditions.Verdict{}) {
			return step{} // It waits for room in a queue, or the Function is about to be judged.
		}
		state, cause = fmt.Sprintf("is not Ready (%s)", verdict.Reason), verdict.Message
		// Time spent in a full queue does not count.
		if ready := meta.FindStatusCondition(function.Status.Conditions, v1alpha1.ConditionReady); ready != nil &&
			ready.LastTransitionTime.After(since) {
			since = ready.LastTransitionTime.Time
		}
	}
	waited := now.Sub(since)
	if waited < quietWait {
		return step{recheck: quietWait - waited}
	}
	if function != nil {
		execution.Status.FunctionUID = function.UID
	}
	if waited >= patience {
		return fail(execution, now, v1alpha1.ReasonFunctionNotReady,
			fmt.Sprintf("Function %s still %s after %.0f minutes: %s", name, state, patience.Minutes(), cause))
	}
	return step{
		verdict: conditions.Reconciling(v1alpha1.ReasonFunctionNotReady, fmt.Sprintf("Waiting: Function %s %s", name, state)),
		recheck: patience - waited,
	}
}

// recoverLost offers an Execution whose runner has ended to the others, or
// fails it if it has no attempt left.
func recoverLost(execution *v1alpha1.Execution, now time.Time) step {
	status := &execution.Status
	attempt := cmp.Or(status.Attempts, 1)
	lost := fmt.Sprintf("Runner %s ended during attempt %d of %d", status.Runner, attempt, execution.Spec.MaxAttempts)
	if attempt >= execution.Spec.MaxAttempts {
		return fail(execution, now, v1alpha1.ReasonRunnerLost,
			lost+"; the code may have run. If running it twice is safe, raise maxAttempts")
	}
	status.Phase, status.Runner, status.StartedAt, status.Digest = v1alpha1.ExecutionPending, "", nil, ""
	return step{verdict: conditions.Reconciling(v1alpha1.ReasonRunnerLost, lost+"; it will run again")}
}

// refuse fails an Execution that has not started, and binds it to its Function if that is not nil.
func refuse(execution *v1alpha1.Execution, function *v1alpha1.Function, now time.Time, reason guest.Reason, message string) step {
	if function != nil {
		execution.Status.FunctionUID = function.UID
	}
	return fail(execution, now, string(reason), message)
}

func fail(execution *v1alpha1.Execution, now time.Time, reason, message string) step {
	execution.Status.Phase = v1alpha1.ExecutionFailed
	execution.Status.Error = &v1alpha1.ExecutionError{Reason: reason, Message: message}
	execution.Status.CompletedAt = new(metav1.NewTime(now))
	return step{verdict: conditions.Stalled(reason, message)}
}
