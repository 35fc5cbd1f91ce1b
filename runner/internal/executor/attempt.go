package executor

import (
	"context"
	"errors"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/catalog"
)

// attempt makes an Execution's two status writes, and its call between them.
// ctx ends at shutdown, and running ends when the Execution is deleted.
func (e *Executor) attempt(ctx, running context.Context, seen *v1alpha1.Execution, function *catalog.Function) error {
	execution := seen.DeepCopy()
	begin(execution, function, e.identity)
	err := e.write(ctx, execution, e.confirmClaim)
	problem := "it is too large to run; send less input"
	if err == nil {
		problem = "it ran, but has no room for the result; send less input"
		err = e.finish(ctx, running, execution, function)
	}
	if isTooLarge(err) {
		err = e.failOversize(ctx, execution, problem)
	}
	if err != nil && !errors.Is(err, errNotOurs) {
		e.logger.Error("cannot write the status of an Execution", "execution", seen.Name, "error", err)
	}
	return err
}

func (e *Executor) finish(ctx, running context.Context, execution *v1alpha1.Execution, function *catalog.Function) error {
	result := perform(running, e.caller, execution, function, names.MaxExecutionBytes)
	dropInput(execution)
	if cause, found := e.causeToWait(running, function, result); found {
		postpone(execution, cause)
		return e.write(ctx, execution, e.rebase)
	}

	record(execution, result)
	err := e.write(ctx, execution, e.rebase)
	if isRejection(err) && execution.Status.Output != nil {
		execution.Status.Output, execution.Status.OutputJSON = nil, string(result.Output)
		err = e.write(ctx, execution, e.rebase)
	}
	if isRejection(err) {
		result.Logs, result.Err = nil, guest.Errorf(guest.InvalidOutput, "the API server cannot store the result: %v", err)
		record(execution, result)
		err = e.write(ctx, execution, e.rebase)
	}
	return err
}

// failOversize fails an Execution that leaves etcd no room for a whole status.
// It tries with the conditions, and then with no more than the reason.
func (e *Executor) failOversize(ctx context.Context, execution *v1alpha1.Execution, problem string) error {
	failure := &v1alpha1.ExecutionError{Reason: string(guest.InvalidInput), Message: problem}
	execution.Status = v1alpha1.ExecutionStatus{Error: failure}
	setPhase(execution, v1alpha1.ExecutionFailed, conditions.Stalled(failure.Reason, failure.Message))
	err := e.write(ctx, execution, e.rebase)
	if isTooLarge(err) {
		execution.Status.CommonStatus = v1alpha1.CommonStatus{}
		err = e.write(ctx, execution, e.rebase)
	}
	return err
}

// causeToWait finds the failures that pass by themselves and come before the
// guest starts, so that the attempt does not count.
func (e *Executor) causeToWait(ctx context.Context, function *catalog.Function, result sandbox.Result) (conditions.Verdict, bool) {
	if result.Err == nil {
		return conditions.Verdict{}, false
	}
	switch result.Err.Reason {
	case guest.QueueFull, guest.QueueTimeout:
		return conditions.Reconciling(string(guest.QueueFull), "Waiting for room in a runner's queue"), true
	case guest.FunctionNotReady:
		if result.Duration == 0 && function.Code != nil {
			_, err := e.catalog.Read(ctx, function.Name)
			return conditions.Reconciling(v1alpha1.ReasonFunctionNotReady,
				"Waiting: the runner could not reach the API server to load the Function"), err != nil && ctx.Err() == nil
		}
	}
	return conditions.Verdict{}, false
}
