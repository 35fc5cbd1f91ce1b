package sandbox

import "time"

// A worker keeps to its limit by itself, with package meter. The parent measures
// it all the same, since a guest that escaped its engine would not.
const (
	// uncountedBytes is how far a worker's resident memory may run ahead of its own count.
	uncountedBytes = baseBytes / 2
	// overdraftTime is how long a worker may take to give back its garbage. Now
	// and then, Go's scheduler lets the guest touch new memory first.
	overdraftTime = 5 * time.Second
)

// overdraft is how far a worker is past its allowance, and since when.
type overdraft struct {
	bytes int64
	since time.Time
}

func (o *overdraft) update(growth, allowance int64, now time.Time) {
	if o.bytes == 0 {
		o.since = now
	}
	o.bytes = max(0, growth-allowance-uncountedBytes)
}

// tolerable is given the part of the budget that no worker uses at the moment.
func (o *overdraft) tolerable(allowance, free int64, now time.Time) bool {
	return o.bytes == 0 || o.bytes <= allowance && free >= 0 && now.Sub(o.since) < overdraftTime
}

// sampleMemory checks a worker as it closes a turn: often enough to notice
// growth, without costing each quick call a system call.
func (p *Pool) sampleMemory(w *process, now time.Time) {
	w.closedTurns++
	if now.Sub(w.changedAt) >= time.Millisecond || w.closedTurns%64 == 0 || w.waited && w.closedTurns%8 == 0 || w.overdraft.bytes > 0 {
		p.checkMemory(w, now)
	}
}

// checkMemory measures a worker, and reports whether it killed it for passing
// its allowance. Which call did that shows only once the pipe is read to its
// end, since the worker may be some turns ahead of the parent.
func (p *Pool) checkMemory(w *process, now time.Time) bool {
	w.growth = w.child.Growth()
	w.full = w.outgrows(w.memoryBytes)
	// An idle Go process gives memory back slowly, and meanwhile each waiting call would cost a process.
	w.spent = w.spent || w.full && w.waited
	w.overdraft.update(w.growth, w.allowance, now)
	if w.overdraft.bytes == 0 || w.killed {
		return false
	}
	free := p.config.MemoryBudget - p.lent
	for _, other := range p.workers {
		free -= baseBytes - uncountedBytes + other.growth
	}
	if w.overdraft.tolerable(w.allowance, free, now) {
		return false
	}
	w.overdrawn = true
	w.kill()
	return true
}

// outgrown measures an idle worker before it changes hands, so that no Function
// pays for what another has left in it.
func (w *process) outgrown(memoryBytes int64) bool {
	if w.child != nil {
		w.growth = w.child.Growth()
	}
	w.full = w.outgrows(memoryBytes)
	return w.full
}
