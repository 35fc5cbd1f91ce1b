package sandbox

import (
	"cmp"
	"container/list"
	"context"
	"log/slog"
	"math"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"davit.dev/davit/internal/sandbox/guest"
)

// Config sizes a Pool. A zero field takes its default.
type Config struct {
	// Workers is how many calls compute at once; by default, the CPUs available.
	// While workers wait or are stuck, the pool starts more.
	Workers int
	// MemoryBudget bounds the sum of what all workers may use; by default only
	// their number is bounded.
	MemoryBudget int64
	// QueueCapacity is how many calls may wait for a worker; by default 64 a worker.
	QueueCapacity int
	// QueueShare is the part of the queue that one Function may fill. With a
	// share, a Function that has nothing queued is always let in.
	QueueShare int
	// MaxRestarts is how many workers may fail within RestartWindow before the
	// pool starts no more; by default 16 in 10 s. Guests' faults do not count.
	MaxRestarts   int
	RestartWindow time.Duration
	Logger        *slog.Logger
}

func (c Config) withDefaults() Config {
	c.Workers = cmp.Or(c.Workers, runtime.GOMAXPROCS(0))
	c.MemoryBudget = cmp.Or(c.MemoryBudget, math.MaxInt64)
	c.QueueCapacity = cmp.Or(c.QueueCapacity, 64*c.Workers)
	c.QueueShare = cmp.Or(c.QueueShare, c.QueueCapacity)
	c.MaxRestarts = cmp.Or(c.MaxRestarts, 16)
	c.RestartWindow = cmp.Or(c.RestartWindow, 10*time.Second)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	return c
}

// Pool runs the calls of one tenant.
type Pool struct {
	config Config
	images *imageCache
	stop   context.CancelFunc
	exited sync.WaitGroup

	mutex     sync.Mutex
	closed    bool
	workers   []*process
	functions map[string]*function
	round     list.List // of functions with queued jobs, next to be served first
	queued    int
	roomFreed chan struct{} // made by a caller who waits for room in the queue
	guard     restartGuard
	watchdog  *time.Timer
	watching  bool  // the watchdog runs at its quick pace
	lent      int64 // the part of the budget that build workers hold
	postponed int   // bytes of the replies that workers have postponed
	lastID    uint64
	uploads   *semaphore.Weighted // room for large requests, made for the first
}

// NewPool starts a pool's first workers, and fails if they cannot start.
func NewPool(config Config) (*Pool, error) {
	config = config.withDefaults()
	ctx, stop := context.WithCancel(context.Background())
	p := &Pool{
		config:    config,
		stop:      stop,
		functions: map[string]*function{},
		guard:     restartGuard{limit: config.MaxRestarts, window: config.RestartWindow},
	}
	p.images = &imageCache{
		ctx: ctx, precompile: p.precompile, forgotten: p.unloadEverywhere,
		maxBytes: int(min(maxImageBytes, config.MemoryBudget/12)), images: map[uint64]*image{},
	}

	p.mutex.Lock()
	p.watchdog = time.AfterFunc(idleTick, p.tick)
	p.keepWarm(time.Now())
	first := append([]*process(nil), p.workers...)
	p.mutex.Unlock()
	for _, w := range first {
		if err := <-w.launched; err != nil {
			p.Close()
			return nil, err
		}
	}
	return p, nil
}

// Preload fetches and compiles code ahead of its first call, which tries again if this fails.
func (p *Pool) Preload(ctx context.Context, code *Code) { _, _ = p.images.get(ctx, code) }

// Run makes a call and waits for its outcome.
func (p *Pool) Run(ctx context.Context, call Call) Result {
	if ctx.Err() != nil {
		return Result{Err: canceled(ctx)}
	}
	j := &job{Call: call, ctx: ctx, done: make(chan struct{})}
	var err *guest.Error
	if j.Input, err = checkInput(call.Code.abi, call.Input); err != nil {
		return Result{Err: err}
	}
	if j.image, err = p.images.get(ctx, call.Code); err != nil {
		if p.images.ctx.Err() != nil {
			err = errClosed
		}
		return Result{Err: err}
	}
	if err := p.submit(j); err != nil {
		return Result{Err: err}
	}
	select {
	case <-j.done:
	case <-ctx.Done():
		p.mutex.Lock()
		p.fail(j, canceled(ctx), time.Now())
		p.mutex.Unlock()
	}
	if j.result.Err == nil {
		j.result.Output, j.result.Err = checkOutput(call.Code.abi, j.result.Output, call.Limits)
	}
	return j.result
}

// Stats is a Pool's state at one moment.
type Stats struct {
	Queued, QueueCapacity int
	// Running counts the calls that are in a worker, computing or waiting.
	Running                              int
	Workers, BusyWorkers, DesiredWorkers int
	// Restarts counts the workers that failed within the restart window.
	Restarts, MaxRestarts int
	RestartsBlocked       bool
}

// Stats never waits for a guest.
func (p *Pool) Stats() Stats {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := time.Now()
	stats := Stats{
		Queued:          p.queued,
		QueueCapacity:   p.config.QueueCapacity,
		DesiredWorkers:  p.config.Workers,
		Restarts:        p.guard.count(now),
		MaxRestarts:     p.config.MaxRestarts,
		RestartsBlocked: p.guard.blocked(now),
	}
	for _, w := range p.workers {
		if w.killed {
			continue
		}
		stats.Workers++
		stats.Running += w.wanted
		if !w.idle() {
			stats.BusyWorkers++
		}
	}
	return stats
}

var errClosed = guest.Errorf(guest.PoolClosed, "the pool is closed")

var errClosedMeanwhile = guest.Errorf(guest.Canceled, "the call was canceled: the pool was closed")

// Drain refuses new calls, cancels those that have not started, and waits for
// the others to end.
func (p *Pool) Drain() {
	p.mutex.Lock()
	p.refuse(time.Now())
	p.mutex.Unlock()
	for p.Stats().Running > 0 {
		time.Sleep(busyTick)
	}
}

// Close cancels all calls and waits until the workers have ended.
func (p *Pool) Close() {
	p.mutex.Lock()
	now := time.Now()
	p.refuse(now)
	for _, w := range p.workers {
		for _, a := range w.attempts {
			if a.job != nil {
				p.fail(a.job, errClosedMeanwhile, now)
			}
		}
		w.kill()
	}
	p.mutex.Unlock()
	p.exited.Wait()
}

func (p *Pool) refuse(now time.Time) {
	p.closed = true
	p.stop()
	p.dispatch(now)
	p.announceRoom()
}
