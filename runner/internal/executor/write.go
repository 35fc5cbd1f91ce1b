package executor

import (
	"context"
	"errors"
	"strings"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/util/wait"

	"davit.dev/davit/api/v1alpha1"
)

const (
	writeTimeout = 15 * time.Second
	// lastChance is how long a runner that is shutting down retries a write.
	lastChance = 15 * time.Second
)

var writeBackoff = wait.Backoff{Duration: 50 * time.Millisecond, Factor: 2, Jitter: 0.5, Steps: 16, Cap: 2 * time.Second}

// errNotOurs says that the Execution is gone or that someone else decides it.
var errNotOurs = errors.New("the Execution is not this runner's")

// errAltered says that a write succeeded, but that the status which is stored says something else.
var errAltered = errors.New("its phase, runner or attempts were changed on the way, so this runner leaves it alone; " +
	"exempt executions/status from admission policies")

// resolver settles a conflict. inDoubt says that an earlier try got no answer,
// and so may be the very write that conflicts.
type resolver func(ctx context.Context, execution *v1alpha1.Execution, inDoubt bool) error

// write stores the status, through any outage of the API server. It uses update,
// because a merge patch would drop the output's null members.
func (e *Executor) write(ctx context.Context, execution *v1alpha1.Execution, resolve resolver) error {
	backoff, inDoubt := writeBackoff, false
	var giveUp time.Time
	meant := claimOf(execution)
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
		case err == nil && claimOf(execution) != meant:
			return errAltered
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

// claim is the part of a status that decides whether an Execution runs again.
type claim struct {
	phase    v1alpha1.ExecutionPhase
	runner   string
	attempts int32
}

func claimOf(execution *v1alpha1.Execution) claim {
	return claim{execution.Status.Phase, execution.Status.Runner, execution.Status.Attempts}
}

// confirmClaim tells a claim that another won from our own whose answer was lost.
func (e *Executor) confirmClaim(ctx context.Context, claimed *v1alpha1.Execution, inDoubt bool) error {
	if !inDoubt {
		return errNotOurs
	}
	live, err := e.readOwn(ctx, claimed)
	if err == nil {
		*claimed = *live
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
func isRejection(err error) bool {
	return apierrors.IsBadRequest(err) || apierrors.IsInvalid(err) || isTooLarge(err)
}

// isTooLarge also knows etcd's size limit, which reaches us only as the text of an internal error.
func isTooLarge(err error) bool {
	return apierrors.IsRequestEntityTooLargeError(err) ||
		err != nil && (strings.Contains(err.Error(), "request is too large") || strings.Contains(err.Error(), "larger than max"))
}
