package sandbox

import (
	"container/list"
	"runtime"
	"time"

	"davit.dev/davit/internal/sandbox/child"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
	"davit.dev/davit/internal/sandbox/worker"
)

// maxFrameBytes bounds what a worker can make the parent allocate at once.
const maxFrameBytes = guest.MaxPayloadBytes + 64<<10

// process is the parent's record of one worker. The pool's mutex guards it.
type process struct {
	child    *child.Process // nil until it has started
	launched chan error
	outbox   []wire.Message
	wake     chan struct{}

	// What it is bound to while it is not idle.
	function    string
	code        uint64
	memoryBytes int64
	boundAt     time.Time

	loaded    loadedSet
	allowance int64 // how much it may grow
	shared    int64 // the part of that for what its waiting calls hold
	growth    int64 // how much it had grown when last measured
	overdraft overdraft

	attempts    map[uint64]*attempt
	wanted      int    // attempts that still have a job
	turns       []turn // unanswered, the one that computes first
	postponed   []turn // replies that wait for memory
	changedAt   time.Time
	closedTurns int

	stuck     bool // its first turn has run for long
	draining  bool // it takes no more calls until it is idle
	full      bool // it has grown too much for a call to join another
	waited    bool // one of its calls has waited for I/O
	spent     bool // it takes no more calls, and ends when it is idle
	killed    bool
	overdrawn bool // it was killed for its memory
}

func (w *process) idle() bool {
	return len(w.turns) == 0 && len(w.attempts) == 0
}

// excess is the growth that loaded code does not explain.
func (w *process) excess() int64 {
	return w.growth - w.loaded.peak
}

// outgrows reports whether the worker has grown too much to take another guest of that size.
func (w *process) outgrows(memoryBytes int64) bool {
	return w.excess() > slackBytes/2+memoryBytes/4
}

func (w *process) kill() {
	w.killed = true
	if w.child != nil {
		w.child.Kill()
	}
}

// allow sets how much the worker may grow. One that cannot be bounded is killed.
func (w *process) allow(bytes, shared int64) {
	if bytes == w.allowance && shared == w.shared {
		return
	}
	w.allowance, w.shared = bytes, shared
	w.send(&wire.Limit{Bytes: bytes - shared, SharedBytes: shared})
	w.applyAllowance()
}

func (w *process) applyAllowance() {
	if w.child != nil && w.allowance > 0 && w.child.LimitMemory(w.allowance) != nil {
		w.child.Kill()
	}
}

func (w *process) send(message wire.Message) {
	w.outbox = append(w.outbox, message)
	if len(w.outbox) == 1 {
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
}

// spawn starts a worker, which can be given jobs at once. It returns nil if
// the pool may have no more.
func (p *Pool) spawn(now time.Time) *process {
	if p.closed || len(p.workers) >= p.maxWorkers() || p.guard.blocked(now) {
		return nil
	}
	w := &process{
		launched:  make(chan error, 1),
		wake:      make(chan struct{}, 1),
		attempts:  map[uint64]*attempt{},
		loaded:    loadedSet{places: map[uint64]*list.Element{}},
		changedAt: now,
	}
	p.workers = append(p.workers, w)
	p.exited.Go(func() { p.supervise(w) })
	return w
}

// supervise follows a worker from its start to its end.
func (p *Pool) supervise(w *process) {
	started, err := worker.Role.Start(maxFrameBytes)
	if err == nil {
		reportMissing(p.config.Logger, started)
	}
	w.launched <- err
	if err != nil {
		p.bury(w, child.Exit{Cause: child.Killed, Detail: err.Error()})
		return
	}
	p.adopt(w, started)

	ended := make(chan struct{})
	defer close(ended)
	go p.write(w, ended)
	violation := p.read(w)
	exit := started.Wait()
	if violation != nil {
		exit = child.Exit{Cause: child.Crashed, Detail: violation.Error()}
	}
	p.bury(w, exit)
}

func (p *Pool) adopt(w *process, started *child.Process) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	w.child = started
	w.changedAt = time.Now()
	w.applyAllowance()
	if w.killed {
		started.Kill()
	}
}

// write sends a worker its messages. It has a goroutine of its own because a
// worker that computes does not read.
func (p *Pool) write(w *process, ended <-chan struct{}) {
	var batch []wire.Message
	for {
		select {
		case <-w.wake:
		case <-ended:
			return
		}
		p.mutex.Lock()
		if len(w.turns) > len(w.outbox) {
			// The worker has work, so let other callers join this write.
			p.mutex.Unlock()
			runtime.Gosched()
			p.mutex.Lock()
		}
		batch, w.outbox = w.outbox, batch[:0]
		p.mutex.Unlock()

		writer := w.child.Writer
		for i, message := range batch {
			writer.Add(message)
			batch[i] = nil
			if (writer.Full() || i == len(batch)-1) && writer.Flush() != nil {
				return // the worker has ended, and read sees that
			}
		}
	}
}
