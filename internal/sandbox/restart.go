package sandbox

import (
	"slices"
	"time"

	"davit.dev/davit/internal/sandbox/child"
	"davit.dev/davit/internal/sandbox/guest"
)

var errCollateral = guest.Errorf(guest.WorkerUnavailable,
	"the worker ended while this call waited, most likely because another call of the same Function passed a limit")

// bury settles the calls of a worker that has ended, and replaces it.
func (p *Pool) bury(w *process, exit child.Exit) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := time.Now()
	p.workers = slices.DeleteFunc(p.workers, func(other *process) bool { return other == w })

	if w.overdrawn {
		exit.Cause = child.OutOfMemory
	}
	if !w.killed || w.overdrawn {
		computing := w.child != nil && len(w.turns) > 0
		if computing && w.turns[0].attempt.job != nil {
			j := w.turns[0].attempt.job
			p.finish(j, nil, exitError(exit, j.Limits), now)
		}
		// Were guests' faults counted, one Function could stop all others.
		if !computing && !w.overdrawn || exit.Cause == child.Killed {
			p.guard.record(now)
			p.config.Logger.Warn("a worker failed", "exit", exit.Detail)
		}
	}
	p.requeueUnstarted(w, 0)
	for _, a := range w.attempts {
		if a.job != nil {
			p.finish(a.job, nil, errCollateral, now)
		}
	}
	for _, t := range slices.Concat(w.turns, w.postponed) {
		t.release()
	}
	p.dispatch(now)
	p.keepWarm(now)
}

func exitError(exit child.Exit, limits guest.Limits) *guest.Error {
	switch exit.Cause {
	case child.OutOfMemory:
		return limits.OutOfMemory()
	case child.OutOfStack:
		return guest.Errorf(guest.StackLimit, "stack limit exceeded; the code or its data nests too deeply")
	case child.Killed:
		return guest.Errorf(guest.WorkerUnavailable, "the worker was stopped from outside (%s)", exit.Detail)
	default:
		return guest.Errorf(guest.Panic, "the worker crashed (%s)", exit.Detail).Bounded()
	}
}

// restartGuard stops a pool from starting workers that only fail.
type restartGuard struct {
	limit    int
	window   time.Duration
	failures []time.Time
}

func (g *restartGuard) record(now time.Time) {
	g.failures = append(g.failures, now)
}

func (g *restartGuard) count(now time.Time) int {
	for len(g.failures) > 0 && now.Sub(g.failures[0]) >= g.window {
		g.failures = g.failures[1:]
	}
	return len(g.failures)
}

// blocked is true once a restart would be one more than the limit.
func (g *restartGuard) blocked(now time.Time) bool {
	return g.count(now) > g.limit
}
