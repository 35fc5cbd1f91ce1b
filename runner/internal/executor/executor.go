// Package executor claims a namespace's Executions, runs them and records
// their outcomes.
package executor

import (
	"container/list"
	"context"
	"log/slog"
	"sync"

	"k8s.io/apimachinery/pkg/types"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/kube"
)

// A claim binds an Execution to this runner, so it claims only what it can soon
// run and leaves the rest to other replicas.
const (
	maxClaimed            = 256
	maxClaimedPerFunction = 32
)

// unfinished keeps memory independent of how many Executions are stored.
const unfinished = "status.phase!=" + string(v1alpha1.ExecutionCompleted) + ",status.phase!=" + string(v1alpha1.ExecutionFailed)

// Executor gives each Function a lane of waiting Executions. Lanes take turns
// at a bounded number of slots.
type Executor struct {
	client  *kube.Client
	catalog *catalog.Catalog
	caller  *call.Caller
	// identity is what claims record in status.runner.
	identity string
	logger   *slog.Logger

	slots chan struct{}
	work  sync.WaitGroup

	mu       sync.Mutex
	lanes    map[string]*lane
	tasks    map[types.UID]*task
	stopping bool
}

// task is an Execution that waits in a lane or holds a slot. Executor.mu guards it.
type task struct {
	// latest is the newest version that the watch delivered, or nil once it is gone.
	latest *v1alpha1.Execution
	// place is where it waits in its lane, and arrival counts the lane's tasks up to it.
	place   *list.Element
	arrival uint64
	// cancel is set once the task has a slot.
	cancel context.CancelFunc
}

// New returns an Executor that does nothing until Run.
func New(client *kube.Client, functions *catalog.Catalog, caller *call.Caller, identity string, logger *slog.Logger) *Executor {
	return &Executor{
		client: client, catalog: functions, caller: caller, identity: identity, logger: logger,
		slots: make(chan struct{}, maxClaimed),
		lanes: map[string]*lane{},
		tasks: map[types.UID]*task{},
	}
}

// Run claims Executions until ctx ends, then finishes those that it has claimed.
func (e *Executor) Run(ctx context.Context) {
	// The watch outlives ctx, so that deletion still cancels during the drain.
	watching, stopWatching := context.WithCancel(context.WithoutCancel(ctx))
	defer stopWatching()
	kube.Follow(watching, e.client, kube.Feed[*v1alpha1.Execution]{
		Object: &v1alpha1.Execution{},
		List:   &v1alpha1.ExecutionList{},
		Fields: unfinished,
		// The answer to the claim brings the input back.
		Trim:    dropInput,
		Changed: func(execution *v1alpha1.Execution) { e.changed(ctx, execution) },
		Gone:    e.gone,
	})

	<-ctx.Done()
	e.mu.Lock()
	e.stopping = true
	e.mu.Unlock()
	e.work.Wait()
}

// FunctionChanged makes the Function's waiting Executions look at it again.
func (e *Executor) FunctionChanged(name string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if lane := e.lanes[name]; lane != nil {
		lane.invalidate()
	}
}

// EndpointsChanged makes all waiting Executions look at their Functions again.
func (e *Executor) EndpointsChanged() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, lane := range e.lanes {
		lane.invalidate()
	}
}

func (e *Executor) changed(ctx context.Context, execution *v1alpha1.Execution) {
	if execution.DeletionTimestamp != nil {
		e.gone(execution)
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	known := e.tasks[execution.UID]
	switch {
	case known == nil:
		e.enqueue(ctx, execution)
	case known.cancel != nil || isPending(execution):
		known.latest = execution
	default: // another replica was first
		e.forget(execution.UID)
	}
}

func (e *Executor) gone(execution *v1alpha1.Execution) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.forget(execution.UID)
}

// forget needs mu.
func (e *Executor) forget(uid types.UID) {
	known := e.tasks[uid]
	if known == nil {
		return
	}
	if known.cancel != nil {
		known.cancel()
	} else {
		e.lanes[known.latest.Spec.FunctionRef.Name].remove(known)
	}
	known.latest = nil
	delete(e.tasks, uid)
}

// enqueue needs mu.
func (e *Executor) enqueue(ctx context.Context, execution *v1alpha1.Execution) {
	if e.stopping || !isPending(execution) {
		return
	}
	name := execution.Spec.FunctionRef.Name
	target := e.lanes[name]
	if target == nil {
		target = newLane(name)
		e.lanes[name] = target
		e.work.Go(func() { e.serve(ctx, target) })
	}
	e.tasks[execution.UID] = target.add(execution)
}

func isPending(execution *v1alpha1.Execution) bool {
	return execution.Status.Phase == "" || execution.Status.Phase == v1alpha1.ExecutionPending
}

func dropInput(execution *v1alpha1.Execution) {
	execution.Spec.Input, execution.Spec.InputJSON, execution.Spec.HTTP = nil, "", nil
}
