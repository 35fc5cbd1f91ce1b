package sandbox

import (
	"container/list"
	"slices"
	"time"

	"golang.org/x/sync/semaphore"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// function is the part of the queue that belongs to one Function. It exists
// while the Function has unfinished jobs.
type function struct {
	name    string
	queue   []*job
	jobs    int
	uploads *semaphore.Weighted // its part of the pool's
	place   *list.Element       // in the pool's round, while queue is not empty
}

var errQueueFull = guest.Errorf(guest.QueueFull, "the queue is full; try again shortly")

// submit puts a job in the queue, waiting for room as the job allows.
func (p *Pool) submit(j *job) *guest.Error {
	if err := p.checkFits(j); err != nil {
		return err
	}
	var expired <-chan time.Time
	for {
		roomFreed, err := p.trySubmit(j)
		if roomFreed == nil {
			return err
		}
		if expired == nil {
			expired = time.After(j.QueueWait)
		}
		select {
		case <-roomFreed:
		case <-expired:
			return guest.Errorf(guest.QueueTimeout, "the queue stayed full for %s; try again shortly", j.QueueWait)
		case <-j.ctx.Done():
			return canceled(j.ctx)
		}
	}
}

// trySubmit returns a channel if the job should wait for it and try again.
func (p *Pool) trySubmit(j *job) (<-chan struct{}, *guest.Error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.closed {
		return nil, errClosed
	}
	f := p.functions[j.Function]
	if !p.hasRoom(f) {
		if j.QueueWait <= 0 {
			return nil, errQueueFull
		}
		if p.roomFreed == nil {
			p.roomFreed = make(chan struct{})
		}
		return p.roomFreed, nil
	}
	if f == nil {
		f = &function{name: j.Function}
		p.functions[j.Function] = f
	}
	f.jobs++
	j.function, j.queuedAt = f, time.Now()
	p.enqueue(j, len(f.queue))
	p.watch()
	p.dispatch(j.queuedAt)
	return nil, nil
}

func (p *Pool) hasRoom(f *function) bool {
	if f == nil || len(f.queue) == 0 {
		return p.queued < p.config.QueueCapacity || p.config.QueueShare < p.config.QueueCapacity
	}
	return p.queued < p.config.QueueCapacity && len(f.queue) < p.config.QueueShare
}

func (p *Pool) announceRoom() {
	if p.roomFreed != nil {
		close(p.roomFreed)
		p.roomFreed = nil
	}
}

func (p *Pool) enqueue(j *job, index int) {
	f := j.function
	f.queue = slices.Insert(f.queue, index, j)
	p.queued++
	if f.place == nil {
		f.place = p.round.PushBack(f)
	}
}

func (p *Pool) dequeue(j *job) {
	f := j.function
	if f.queue[0] == j && len(f.queue) > 1 {
		f.queue[0], f.queue = nil, f.queue[1:]
	} else {
		index := slices.Index(f.queue, j)
		f.queue = slices.Delete(f.queue, index, index+1)
	}
	p.queued--
	if len(f.queue) == 0 {
		p.round.Remove(f.place)
		f.place = nil
	}
	p.announceRoom()
}

// requeueUnstarted takes back the jobs behind the given number of a worker's
// turns that have not begun, and puts them first in line again.
func (p *Pool) requeueUnstarted(w *process, keep int) {
	for _, t := range slices.Backward(w.turns[min(keep, len(w.turns)):]) {
		if a := t.attempt; t.kind == startTurn && a.job != nil && !a.started() {
			j := a.job
			a.abandon()
			p.enqueue(j, 0)
		}
	}
}

// abandon parts an attempt from its job. What the worker still says about it
// is ignored.
func (a *attempt) abandon() {
	a.job.attempt, a.job = nil, nil
	a.worker.wanted--
	if a.stopOutbound != nil {
		a.stopOutbound()
	}
}

// fail ends a job, wherever it is, unless it has ended.
func (p *Pool) fail(j *job, err *guest.Error, now time.Time) {
	if j.finished {
		return
	}
	a := j.attempt
	p.finish(j, nil, err, now)
	if a != nil && a.started() {
		a.abort(now)
	}
}

// abort tells the worker to let go of a call that it has started.
func (a *attempt) abort(now time.Time) {
	if !a.aborted && !a.over {
		a.aborted = true
		a.worker.open(turn{kind: abortTurn, attempt: a}, &wire.Abort{Call: a.id}, now)
	}
}

func (p *Pool) finish(j *job, output []byte, err *guest.Error, now time.Time) {
	if a := j.attempt; a != nil {
		if a.started() {
			j.result.Duration = now.Sub(a.startedAt)
			j.image.callCost += (j.result.Duration - j.image.callCost) / 4
		}
		a.abandon()
	} else {
		p.dequeue(j)
	}
	if j.function.jobs--; j.function.jobs == 0 {
		delete(p.functions, j.Function)
	}
	j.result.Output, j.result.Err, j.finished = output, err, true
	close(j.done)
}

func (p *Pool) failQueued(err *guest.Error, now time.Time) {
	for p.round.Len() > 0 {
		p.fail(p.round.Front().Value.(*function).queue[0], err, now)
	}
}
