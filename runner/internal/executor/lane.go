package executor

import (
	"container/list"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/internal/catalog"
)

// lane is the queue of one Function's Executions. Executor.mu guards it.
//
// An Execution must not run code older than itself, and no cache can promise
// that. So it runs a version of the Function that was read live after it
// arrived. One such read serves all that wait.
type lane struct {
	name     string
	waiting  list.List // of *task
	arrivals uint64
	claimed  int

	// function is the outcome of the last read, and nil if Executions must wait.
	function *catalog.Function
	// covered is the count of arrivals before that read.
	covered uint64

	wake chan struct{}
}

// step is what a lane needs next.
type step int

const (
	stepWait step = iota
	stepRead
	stepStart
	stepClose
)

func newLane(name string) *lane {
	return &lane{name: name, wake: make(chan struct{}, 1)}
}

func (l *lane) next() step {
	front := l.waiting.Front()
	switch {
	case front == nil && l.claimed == 0:
		return stepClose
	case front == nil || l.claimed >= maxClaimedPerFunction:
		return stepWait
	case front.Value.(*task).arrival > l.covered:
		return stepRead
	case l.function == nil:
		return stepWait
	default:
		return stepStart
	}
}

func (l *lane) add(execution *v1alpha1.Execution) *task {
	l.arrivals++
	added := &task{latest: execution, arrival: l.arrivals}
	added.place = l.waiting.PushBack(added)
	l.signal()
	return added
}

func (l *lane) remove(waiting *task) {
	l.waiting.Remove(waiting.place)
	l.signal()
}

// invalidate outdates the last read, and also one that is under way.
func (l *lane) invalidate() {
	l.covered = 0
	l.signal()
}

func (l *lane) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}
