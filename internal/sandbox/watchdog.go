package sandbox

import (
	"slices"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

const (
	// One timer watches all deadlines, which is far cheaper than one a call.
	busyTick = 10 * time.Millisecond
	idleTick = time.Second
	// stuckAfter is how long a turn may run before others stop waiting for it.
	stuckAfter = 20 * time.Millisecond
	// grace is how long an engine gets to stop by itself before it is killed.
	grace = 100 * time.Millisecond
	// abortGrace is the same for letting go of a call. That runs no guest's code,
	// so only a busy machine makes it slow, and other calls should not die of that.
	abortGrace  = 5 * time.Second
	loadTimeout = 30 * time.Second
	// starvedAfter is how long a Function waits for memory before a worker is
	// drained for it.
	starvedAfter = 100 * time.Millisecond
	// idleLifetime is how long a worker beyond the warm ones is kept.
	idleLifetime = 5 * time.Second
)

// watch brings the watchdog to its quick pace.
func (p *Pool) watch() {
	if !p.watching {
		p.watching = true
		p.watchdog.Reset(busyTick)
	}
}

func (p *Pool) tick() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.closed && len(p.workers) == 0 {
		return
	}
	now, living := time.Now(), 0
	p.watching = p.queued > 0
	for _, w := range p.workers {
		if w.killed {
			continue
		}
		living++
		if !w.idle() {
			p.watching = true
			p.checkWorker(w, now)
		} else if now.Sub(w.changedAt) > idleLifetime && (living > p.warmWorkers() || w.excess() > slackBytes/2) {
			w.kill()
		}
	}
	p.checkQueue(now)
	p.dispatch(now)
	p.keepWarm(now)
	if p.watching {
		p.watchdog.Reset(busyTick)
	} else {
		p.watchdog.Reset(idleTick)
	}
}

func (p *Pool) checkWorker(w *process, now time.Time) {
	for _, a := range w.attempts {
		if a.job != nil && a.started() && a.overdue(now) >= 0 {
			p.fail(a.job, a.job.Limits.TimedOut(), now)
		}
	}
	p.reopen(w, nil, now)
	running := now.Sub(w.changedAt)
	if len(w.turns) == 0 || running < busyTick/2 {
		return
	}
	if w.child != nil && p.checkMemory(w, now) {
		return // killed
	}
	if running < stuckAfter {
		return
	}
	first := w.turns[0]
	a := first.attempt
	if !w.stuck {
		w.stuck = true
		keep := 1
		if first.kind == loadTurn {
			keep++ // the call that the code is loaded for
		}
		p.requeueUnstarted(w, keep)
	}
	switch {
	case first.kind == loadTurn:
		if running > loadTimeout {
			if a.job != nil {
				p.fail(a.job, guest.Errorf(guest.Timeout, "loading the code took longer than %s", loadTimeout), now)
			}
			w.kill()
		}
	case a.job != nil || running < grace:
	case first.kind == abortTurn && w.wanted > 0 && running < abortGrace:
	// A canceled guest may use up its time rather than take other calls with it.
	case w.wanted == 0 || a.overdue(now) > grace:
		w.kill()
	}
}

func (p *Pool) checkQueue(now time.Time) {
	var neediest *function
	for place := p.round.Front(); place != nil; {
		f := place.Value.(*function)
		place = place.Next()
		for _, j := range slices.Backward(f.queue) {
			if j.StartWithin > 0 && now.Sub(j.queuedAt) > j.StartWithin {
				p.fail(j, guest.Errorf(guest.QueueTimeout, "no worker was free for %s; try again shortly", j.StartWithin), now)
			}
		}
		if f.need(now) > neediest.need(now) {
			neediest = f
		}
	}
	// With a slot free, it is memory that they wait for, and long calls hold that
	// for seconds. Plain turns would make a quick call wait for all of them.
	if neediest != nil && p.computing() < p.config.Workers {
		p.round.MoveToFront(neediest.place)
		p.drainOldest(now)
	}
}

// need is how many of its own calls' lengths a Function has waited without any
// worker. It is zero unless the Function is starved.
func (f *function) need(now time.Time) float64 {
	if f == nil || len(f.queue) == 0 || f.jobs > len(f.queue) {
		return 0
	}
	waited := now.Sub(f.queue[0].queuedAt)
	if waited < starvedAfter {
		return 0
	}
	return float64(waited) / float64(max(f.queue[0].image.callCost, starvedAfter))
}

// drainOldest frees a worker that a steady stream of waiting calls would
// otherwise hold for ever.
func (p *Pool) drainOldest(now time.Time) {
	var oldest *process
	for _, w := range p.workers {
		if w.idle() || w.killed || w.stuck || now.Sub(w.boundAt) < starvedAfter {
			continue
		}
		if oldest == nil || w.boundAt.Before(oldest.boundAt) {
			oldest = w
		}
	}
	if oldest != nil {
		oldest.draining = true
	}
}
