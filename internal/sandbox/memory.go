package sandbox

import (
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

// sampleMemory checks a worker as it closes a turn: often enough to notice
// growth, without costing each quick call a system call.
func (p *Pool) sampleMemory(w *process, now time.Time) {
	w.closedTurns++
	if now.Sub(w.changedAt) >= time.Millisecond || w.closedTurns%64 == 0 || w.waited && w.closedTurns%8 == 0 {
		p.checkMemory(w)
	}
}

// checkMemory measures a worker that has a turn open, and reports whether it
// killed the worker for passing its allowance. RLIMIT_DATA alone is not enough:
// Go maps its heap over space that it has reserved, and Linux lets one such
// mapping be of any size.
func (p *Pool) checkMemory(w *process) bool {
	w.growth = w.child.Growth()
	// Calls that share a worker share its limit, so stop adding to a full one.
	w.full = w.outgrows(w.memoryBytes)
	// Its mappings never shrink, so from now on each waiting call would cost a process.
	w.spent = w.spent || w.full && w.waited
	if w.growth <= w.allowance {
		return false
	}
	a := w.turns[0].attempt
	j := a.job
	// A module cannot choose a mapping's size: what overshoots is its stack, whose
	// ceiling is near, and the worker's own end then tells that from a lack of memory.
	if j != nil && j.Code.abi != guest.ABIMechanics {
		w.spent = true
		return false
	}
	if j != nil {
		a.verdict = j.Limits.OutOfMemory()
	}
	p.requeueUnstarted(w, 1)
	w.kill()
	return true
}

// outgrown measures an idle worker before it changes hands, so that no Function
// pays for what another has mapped.
func (w *process) outgrown(memoryBytes int64) bool {
	if w.child != nil {
		w.growth = w.child.Growth()
	}
	w.full = w.outgrows(memoryBytes)
	return w.full
}
