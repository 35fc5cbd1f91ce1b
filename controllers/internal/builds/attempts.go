package builds

import (
	"context"
	"fmt"
	"sync"

	batchv1 "k8s.io/api/batch/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/wake"
)

// attempts is what the manager remembers of the Functions that build in Jobs.
// It counts Jobs itself, because a cache shows a new one late.
type attempts struct {
	lane   *lane
	called wake.Signal[client.ObjectKey]

	mutex sync.Mutex
	// byFunction is nil until the Jobs of an earlier manager are counted.
	byFunction map[client.ObjectKey]*attempt
}

// attempt belongs to the reconciles of its Function, which never overlap.
type attempt struct {
	name string
	// ticket is nil while the build neither has a Job nor waits for one.
	ticket *ticket
	setbacks
	// brokenJob is the last one that setbacks know of.
	brokenJob types.UID
}

func (a *attempt) leave() {
	if a.ticket != nil {
		a.ticket.leave()
		a.ticket = nil
	}
}

// of returns the attempt of a build, in place of any earlier one of its Function.
func (a *attempts) of(ctx context.Context, cache client.Reader, build Build) (*attempt, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.byFunction == nil {
		if err := a.inherit(ctx, cache); err != nil {
			return nil, err
		}
	}
	current := a.byFunction[build.Function]
	if current != nil && current.name == build.Name {
		return current, nil
	}
	if current != nil {
		current.leave()
	}
	current = &attempt{name: build.Name}
	a.byFunction[build.Function] = current
	return current, nil
}

func (a *attempts) inherit(ctx context.Context, cache client.Reader) error {
	var jobs batchv1.JobList
	if err := cache.List(ctx, &jobs, client.UnsafeDisableDeepCopy); err != nil {
		return fmt.Errorf("counting the build Jobs: %w", err)
	}
	a.byFunction = map[client.ObjectKey]*attempt{}
	for _, job := range jobs.Items {
		owner := owned.ControllerOf(functionKind, &job)
		if owner == nil || outcome(&job) != nil {
			continue
		}
		if function := (client.ObjectKey{Namespace: job.Namespace, Name: owner.Name}); a.byFunction[function] == nil {
			a.byFunction[function] = &attempt{name: job.Name, ticket: a.lane.occupy(job.Namespace)}
		}
	}
	return nil
}

// admit reports whether an attempt has a slot. If not, its Function is woken when it has.
func (a *attempts) admit(current *attempt, function client.ObjectKey) bool {
	if current.ticket == nil {
		current.ticket = a.lane.join(function.Namespace, func() { a.called.Send(function) })
	}
	return !current.ticket.waits()
}

// forget drops the attempt of a Function, unless it is the one named keep.
func (a *attempts) forget(function client.ObjectKey, keep string) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if current := a.byFunction[function]; current != nil && current.name != keep {
		current.leave()
		delete(a.byFunction, function)
	}
}
