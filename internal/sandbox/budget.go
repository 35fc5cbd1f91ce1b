package sandbox

import (
	"context"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

const (
	// slackBytes is allowed beyond a guest's limit, for the engine, the frames
	// and garbage. A limit above 512 MiB gets a sixteenth of itself.
	slackBytes = 32 << 20
	// baseBytes is what a worker may touch of the memory that it starts with.
	baseBytes = 16 << 20
	// maxWarm bounds the workers that an idle pool keeps.
	maxWarm = 4
	// briefCall is the mean length below which calls may use the whole budget.
	briefCall = time.Second
)

// allowanceFor returns how much a worker may grow to run a job.
func allowanceFor(j *job, codeBytes int64) int64 {
	return j.Limits.MemoryBytes + max(slackBytes, j.Limits.MemoryBytes/16) + codeBytes
}

func (p *Pool) checkFits(j *job) *guest.Error {
	if need := baseBytes + allowanceFor(j, j.image.weight()); need > p.config.MemoryBudget {
		return guest.Errorf(guest.MemoryLimit,
			"this call may need %d MiB, but its runner has %d MiB for guests; lower the memory limit or give the runner more",
			need>>20, p.config.MemoryBudget>>20)
	}
	return nil
}

func (p *Pool) maxWorkers() int {
	return 4*p.config.Workers + 8
}

// reserved returns the memory that workers may come to use, and the part of it
// and of their number that cannot be freed by retiring an idle one.
func (p *Pool) reserved() (total, busy int64, busyWorkers int) {
	total, busy = p.lent, p.lent
	for _, w := range p.workers {
		total += baseBytes + w.allowance + w.overdraft.bytes
		if !w.idle() && !w.killed {
			busy += baseBytes + w.allowance
			busyWorkers++
		}
	}
	return total, busy, busyWorkers
}

// bind readies an idle worker for a job, or starts one if w is nil. It returns
// nil when the budget has no room yet. A Function that already holds a worker
// gets another only from the first half of the budget: the rest is for
// Functions that have none. The last eighth is for code whose calls are brief,
// which long calls would otherwise keep waiting until they end.
func (p *Pool) bind(w *process, j *job, holdsOne bool, now time.Time) *process {
	if w != nil && (w.code != j.Code.id || w.memoryBytes != j.Limits.MemoryBytes || w.shared > 0) && w.outgrown(j.Limits.MemoryBytes) {
		w.kill() // what it has kept might not fit in the next allowance
		return p.freeWorker(j, now)
	}
	codeBytes, extra := j.image.weight(), int64(baseBytes)
	if w != nil {
		codeBytes, extra = w.makeRoomFor(j.image), -w.allowance
	}
	allowance := allowanceFor(j, codeBytes)
	_, busy, busyWorkers := p.reserved()
	if holdsOne && (busy+baseBytes+allowance > p.config.MemoryBudget/2 || busyWorkers >= p.maxWorkers()/2) {
		return nil
	}
	if busy > 0 && j.image.callCost >= briefCall && busy+baseBytes+allowance > p.config.MemoryBudget/8*7 {
		return nil
	}
	if w != nil && baseBytes+allowance > p.config.MemoryBudget {
		w.kill() // a fresh one fits
		return nil
	}
	if !p.makeRoom(allowance+extra, w) {
		return nil
	}
	if w == nil {
		if w = p.spawn(now); w == nil {
			return nil
		}
	}
	w.function, w.code, w.memoryBytes, w.boundAt = j.Function, j.Code.id, j.Limits.MemoryBytes, now
	w.allow(allowance, 0)
	return w
}

// makeRoom reports whether the budget has that many bytes free. If it has not,
// and retiring idle workers other than keep would do, it retires them; the
// room appears when they have ended.
func (p *Pool) makeRoom(bytes int64, keep *process) bool {
	total, _, _ := p.reserved()
	short := bytes - (p.config.MemoryBudget - total)
	if short <= 0 {
		return true
	}
	var retire []*process
	for _, w := range p.workers {
		if w.killed {
			short -= baseBytes + w.allowance
		}
	}
	for _, w := range p.workers {
		if short > 0 && w != keep && w.idle() && !w.killed {
			short -= baseBytes + w.allowance
			retire = append(retire, w)
		}
	}
	if short <= 0 {
		for _, w := range retire {
			w.kill()
		}
	}
	return false
}

// keepWarm starts workers so that the next calls need not wait for one.
func (p *Pool) keepWarm(now time.Time) {
	for len(p.workers) < p.warmWorkers() && p.queued == 0 {
		if total, _, _ := p.reserved(); total > p.config.MemoryBudget/2 || p.spawn(now) == nil {
			return
		}
	}
}

func (p *Pool) warmWorkers() int {
	return min(p.config.Workers, maxWarm)
}

// precompile makes a module's machine code in a build worker, whose memory is
// borrowed from the budget.
func (p *Pool) precompile(ctx context.Context, module []byte) ([]byte, error) {
	limits := buildLimitsFor(len(module))
	limits.memoryBytes = min(limits.memoryBytes, p.config.MemoryBudget-baseBytes)
	loan := limits.memoryBytes + baseBytes
	for !p.borrow(loan) {
		select {
		case <-time.After(busyTick):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	defer p.repay(loan)
	built, err := runBuildWorker(ctx, &wire.Precompile{Module: module}, limits)
	if err != nil {
		return nil, err
	}
	return built.Output, nil
}

func (p *Pool) borrow(bytes int64) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.lent > 0 && p.lent+bytes > p.config.MemoryBudget/2 || !p.makeRoom(bytes, nil) {
		return false
	}
	p.lent += bytes
	return true
}

func (p *Pool) repay(bytes int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.lent -= bytes
	p.dispatch(time.Now())
}
