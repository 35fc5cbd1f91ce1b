package executor

import (
	"context"
	"errors"
	"strings"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/util/wait"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/catalog"
)

const (
	writeTimeout = 15 * time.Second
	// lastChance is how long a runner that is shutting down retries a write.
	lastChance = 15 * time.Second
)

var writeBackoff = wait.Backoff{Duration: 50 * time.Millisecond, Factor: 2, Jitter: 0.5, Steps: 16, Cap: 2 * time.Second}

// errNotOurs says that the Execution is gone or that someone else decides it.
var errNotOurs = errors.New("the Execution is not this runner's")

// attempt makes an Execution's two status writes, and its call between them.
// ctx ends at shutdown, and running ends when the Execution is deleted.
func (e *Executor) attempt(ctx, running context.Context, seen *v1alpha1.Execution, function *catalog.Function) {
	execution := seen.DeepCopy()
	begin(execution, function, e.identity)
	err := e.write(ctx, execution, e.confirmClaim)
	if err == nil {
		err = e.finish(ctx, running, execution, function)
	}
	if err != nil && !errors.Is(err, errNotOurs) {
		e.logger.Error("cannot write the status of an Execution", "execution", seen.Name, "error", err)
	}
}

func (e *Executor) finish(ctx, running context.Context, execution *v1alpha1.Execution, function *catalog.Function) error {
	result := perform(running, e.caller, execution, function, maxPayloadBytes)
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

// resolver settles a conflict. inDoubt says that an earlier try got no answer,
// and so may be the very write that conflicts.
type resolver func(ctx context.Context, execution *v1alpha1.Execution, inDoubt bool) error

// write stores the status, through any outage of the API server. It uses update,
// because a merge patch would drop the output's null members.
func (e *Executor) write(ctx context.Context, execution *v1alpha1.Execution, resolve resolver) error {
	backoff, inDoubt := writeBackoff, false
	var giveUp time.Time
	for {
		try, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
		err := e.client.Status().Update(try, execution)
		if apierrors.IsConflict(err) {
			err = resolve(try, execution, inDoubt)
		}
		cancel()
		switch {
		case apierrors.IsNotFound(err):
			return errNotOurs
		case err == nil || errors.Is(err, errNotOurs) || isRejection(err):
			return err
		case !inDoubt && !apierrors.IsConflict(err):
			e.logger.Warn("retrying the status of an Execution", "execution", execution.Name, "error", err)
		}
		inDoubt = true
		if ctx.Err() != nil && giveUp.IsZero() {
			giveUp = time.Now().Add(lastChance)
		}
		if !giveUp.IsZero() && time.Now().After(giveUp) {
			return err
		}
		time.Sleep(backoff.Step())
	}
}

// confirmClaim tells a claim that another won from our own whose answer was lost.
func (e *Executor) confirmClaim(ctx context.Context, claim *v1alpha1.Execution, inDoubt bool) error {
	if !inDoubt {
		return errNotOurs
	}
	live, err := e.readOwn(ctx, claim)
	if err == nil {
		*claim = *live
	}
	return err
}

// rebase writes a result over changes, such as labels, that left the claim intact.
func (e *Executor) rebase(ctx context.Context, execution *v1alpha1.Execution, _ bool) error {
	live, err := e.readOwn(ctx, execution)
	if err != nil {
		return err
	}
	execution.ResourceVersion = live.ResourceVersion
	return e.client.Status().Update(ctx, execution)
}

func (e *Executor) readOwn(ctx context.Context, execution *v1alpha1.Execution) (*v1alpha1.Execution, error) {
	var live v1alpha1.Execution
	if err := e.client.Get(ctx, e.client.Key(execution.Name), &live); err != nil {
		return nil, err
	}
	if live.UID != execution.UID || live.Status.Phase != v1alpha1.ExecutionRunning || live.Status.Runner != e.identity {
		return nil, errNotOurs
	}
	return &live, nil
}

// isRejection reports whether the API server will never take this very status.
// etcd's size limit reaches us only as the text of an internal error.
func isRejection(err error) bool {
	return apierrors.IsBadRequest(err) || apierrors.IsInvalid(err) || apierrors.IsRequestEntityTooLargeError(err) ||
		err != nil && (strings.Contains(err.Error(), "request is too large") || strings.Contains(err.Error(), "larger than max"))
}
