package sandbox

import (
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

const (
	// A worker is handed quick calls ahead of time, so that it never waits for
	// the parent: at most this much work, in at most this many turns.
	pipelineSpan  = 2 * time.Millisecond
	pipelineDepth = 32
	// maxAttempts bounds the calls that wait for I/O in one worker.
	maxAttempts = 1024
)

// dispatch hands queued jobs to workers, serving Functions in turn.
func (p *Pool) dispatch(now time.Time) {
	if p.closed {
		p.failQueued(errClosedMeanwhile, now)
	}
	for place := p.round.Front(); place != nil && p.computing() < p.config.Workers; {
		f := place.Value.(*function)
		next := place.Next()
		if w := p.freeWorker(f.queue[0], now); w != nil {
			p.assign(f.queue[0], w, now)
			if p.round.Len() > 1 {
				p.pipeline(f, now)
			}
			if f.place != nil {
				p.round.MoveToBack(f.place)
			}
			if next == nil {
				next = f.place
			}
		}
		place = next
	}
	// While others wait, a Function gets one batch a round and no more.
	if p.round.Len() == 1 {
		p.pipeline(p.round.Front().Value.(*function), now)
	}
	if p.queued > 0 && len(p.workers) == 0 && p.guard.blocked(now) {
		p.failQueued(guest.Errorf(guest.WorkerUnavailable,
			"no worker is left after %d failed within %s; try again shortly", p.guard.limit, p.guard.window), now)
	}
}

// computing counts the workers that use one of the configured slots. A stuck
// worker gives its slot up, or a few endless calls would stop everyone.
func (p *Pool) computing() int {
	count := 0
	for _, w := range p.workers {
		if len(w.turns) > 0 && !w.stuck && !w.killed {
			count++
		}
	}
	return count
}

// freeWorker returns a worker that can begin the job now, or nil.
func (p *Pool) freeWorker(j *job, now time.Time) *process {
	var idle *process
	held, computing := 0, 0
	for _, w := range p.workers {
		switch {
		case w.killed:
		case w.idle():
			if idle == nil || w.affinity(j) > idle.affinity(j) {
				idle = w
			}
		case w.function != j.Function:
		case len(w.turns) == 0 && w.accepts(j):
			return w
		default:
			held++
			computing += min(len(w.turns), 1)
		}
	}
	if computing >= p.config.Workers {
		return nil
	}
	return p.bind(idle, j, held > 0, now)
}

// pipeline queues a Function's jobs behind its calls that are computing.
func (p *Pool) pipeline(f *function, now time.Time) {
	for len(f.queue) > 0 {
		j := f.queue[0]
		depth := min(pipelineDepth, int(pipelineSpan/max(j.image.turnCost, 1)))
		var best *process
		for _, w := range p.workers {
			if turns := len(w.turns); turns > 0 && turns < depth && w.accepts(j) {
				best, depth = w, turns
			}
		}
		if best == nil {
			return
		}
		p.assign(j, best, now)
	}
}

// accepts reports whether a job may join the calls that a busy worker has.
func (w *process) accepts(j *job) bool {
	return w.function == j.Function && w.code == j.Code.id && w.memoryBytes == j.Limits.MemoryBytes &&
		!w.killed && !w.stuck && !w.draining && !w.full && !w.spent && len(w.attempts) < maxAttempts
}

// affinity ranks idle workers: the less a job must wait there, the higher.
func (w *process) affinity(j *job) int {
	switch {
	case w.code == j.Code.id && w.loaded.has(j.Code.id):
		return 3
	case w.loaded.has(j.Code.id):
		return 2
	case w.child != nil:
		return 1
	}
	return 0
}

func (p *Pool) assign(j *job, w *process, now time.Time) {
	p.dequeue(j)
	p.lastID++
	a := &attempt{id: p.lastID, job: j, worker: w, function: j.function, timeout: j.Limits.Timeout}
	j.attempt, w.attempts[a.id] = a, a
	w.wanted++
	if w.loaded.use(j.image) {
		w.open(turn{kind: loadTurn, attempt: a}, &j.image.load, now)
	}
	start := &wire.Start{Call: a.id, Code: w.code, Limits: j.Limits, Input: j.Input}
	w.open(turn{kind: startTurn, attempt: a}, start, now)
}
