package executor

import (
	"context"
	"errors"
	"time"

	"davit.dev/davit/api/v1alpha1"
)

const (
	readRetry = time.Second
	queuePoll = 50 * time.Millisecond
)

// serve works off a lane until it is empty or ctx ends.
func (e *Executor) serve(ctx context.Context, lane *lane) {
	for ctx.Err() == nil {
		switch e.nextStep(lane) {
		case stepClose:
			return
		case stepRead:
			e.read(ctx, lane)
		case stepStart:
			if e.takeSlot(ctx) {
				e.start(ctx, lane)
			}
		case stepWait:
			select {
			case <-lane.wake:
			case <-ctx.Done():
			}
		}
	}
}

func (e *Executor) nextStep(lane *lane) step {
	e.mu.Lock()
	defer e.mu.Unlock()
	next := lane.next()
	if next == stepClose {
		delete(e.lanes, lane.name)
	}
	return next
}

func (e *Executor) read(ctx context.Context, lane *lane) {
	e.mu.Lock()
	lane.function, lane.covered = nil, lane.arrivals
	e.mu.Unlock()

	function, err := e.catalog.Read(ctx, lane.name)
	if err != nil {
		if ctx.Err() == nil {
			e.logger.Warn("cannot read a Function, so its Executions wait", "function", lane.name, "error", err)
		}
		sleep(ctx, readRetry)
		e.FunctionChanged(lane.name)
		return
	}
	if function != nil && function.Settled && e.catalog.HasEndpoints(function) {
		e.mu.Lock()
		lane.function = function
		e.mu.Unlock()
	}
}

// takeSlot is fair: a channel serves its senders in order, and each lane sends
// one at a time. While the pool's queue is full, Executions stay Pending.
func (e *Executor) takeSlot(ctx context.Context) bool {
	for !e.caller.HasRoom() {
		if !sleep(ctx, queuePoll) {
			return false
		}
	}
	select {
	case e.slots <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

// start spends a slot on the lane's first Execution, unless the lane changed
// during the wait for it.
func (e *Executor) start(ctx context.Context, lane *lane) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if lane.next() != stepStart || ctx.Err() != nil {
		<-e.slots
		return
	}
	started := lane.waiting.Front().Value.(*task)
	lane.remove(started)
	lane.claimed++
	running, cancel := context.WithCancel(context.WithoutCancel(ctx))
	started.cancel = cancel

	seen, function := started.latest, lane.function
	e.work.Go(func() {
		defer cancel()
		err := e.attempt(ctx, running, seen, function)
		<-e.slots
		e.release(ctx, lane, started, seen, errors.Is(err, errAltered))
	})
}

// release queues the Execution again if it changed meanwhile and is still
// Pending, as when a new label made the claim conflict. One whose status was
// altered stays among the tasks instead, or it would be claimed without end.
func (e *Executor) release(ctx context.Context, lane *lane, ended *task, seen *v1alpha1.Execution, altered bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	lane.claimed--
	lane.signal()
	if ended.latest == nil || altered {
		return
	}
	delete(e.tasks, seen.UID)
	if ended.latest.ResourceVersion != seen.ResourceVersion {
		e.enqueue(ctx, ended.latest)
	}
}

// sleep reports whether it slept to the end.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
