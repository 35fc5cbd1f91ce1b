package pool

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

// Config sets up a Pool. A zero field takes the default that its comment names.
type Config struct {
	// Workers is how many jobs compute at once. Default: the CPUs available.
	// Jobs that wait for an endpoint, or have computed for long, do not keep
	// other modules' jobs from starting.
	Workers int
	// QueueCapacity is how many jobs may wait for a worker. Default: 64 a worker.
	QueueCapacity int
	// EnqueueTimeout is how long Run waits for room in the queue. Default: 500 ms.
	EnqueueTimeout time.Duration
	// RunTimeout bounds a whole call of Run or TryRun. Default: 30 s.
	RunTimeout time.Duration
	// Limits bounds each job.
	Limits Limits
	// MemoryBudget bounds, in bytes, what all workers together may use. A busy
	// worker counts as Limits.MaxMemory plus 48 MiB, and more while jobs that
	// wait in it hold much. Default: no bound but their number, which is at most
	// 4 × Workers + 8.
	MemoryBudget int64

	// HTTPTimeout is the timeout of an endpoint that sets none. Default: 120 s.
	HTTPTimeout time.Duration
	// ResponseMaxBytes is the size limit of an endpoint that sets none. Default: 8 MiB.
	ResponseMaxBytes int64
	// Transport sends endpoint requests, and alone decides what they may reach;
	// an *egress.Guard is one. Default: a guard that allows each job the hosts of
	// its own endpoints, and a non-public address only where an endpoint names
	// that very IP or localhost.
	Transport http.RoundTripper

	// MaxRestarts is how many failed workers are replaced within RestartWindow.
	// Default: 16 in 10 s. A worker that ends for its job's fault does not count.
	MaxRestarts   int
	RestartWindow time.Duration

	// Logger gets the pool's own warnings. Default: slog.Default().
	Logger *slog.Logger
}

// Limits bounds one job. A script cannot catch the breach of a limit.
type Limits struct {
	// MaxExecutionTime includes waiting for endpoints. Default: 10 s.
	MaxExecutionTime time.Duration
	// MaxMemory is in bytes. Default: 128 MiB.
	MaxMemory int64
	// MaxLoopIterations is shared by the loops of one function call. Default: 1,000,000.
	MaxLoopIterations int64
	// MaxRecursionDepth bounds nested function calls. Default: 512.
	MaxRecursionDepth int
	// MaxStackSize bounds the script's stack, in slots. Default: 10,240.
	MaxStackSize int
}

func (c Config) validate() error {
	// Far beyond any use, and sums of such values cannot overflow.
	const most = 1 << 60
	for _, field := range []struct {
		name  string
		value int64
	}{
		{"Workers", int64(c.Workers)},
		{"QueueCapacity", int64(c.QueueCapacity)},
		{"EnqueueTimeout", int64(c.EnqueueTimeout)},
		{"RunTimeout", int64(c.RunTimeout)},
		{"MemoryBudget", c.MemoryBudget},
		{"HTTPTimeout", int64(c.HTTPTimeout)},
		{"ResponseMaxBytes", c.ResponseMaxBytes},
		{"MaxRestarts", int64(c.MaxRestarts)},
		{"RestartWindow", int64(c.RestartWindow)},
		{"Limits.MaxExecutionTime", int64(c.Limits.MaxExecutionTime)},
		{"Limits.MaxMemory", c.Limits.MaxMemory},
		{"Limits.MaxLoopIterations", c.Limits.MaxLoopIterations},
		{"Limits.MaxRecursionDepth", int64(c.Limits.MaxRecursionDepth)},
		{"Limits.MaxStackSize", int64(c.Limits.MaxStackSize)},
	} {
		if field.value < 0 {
			return fmt.Errorf("invalid Config.%s: it is negative; leave it zero for the default", field.name)
		}
		if field.value > most {
			return fmt.Errorf("invalid Config.%s: it is too large; keep it below 2^60", field.name)
		}
	}
	return nil
}

func (c Config) withDefaults() Config {
	c.EnqueueTimeout = cmp.Or(c.EnqueueTimeout, 500*time.Millisecond)
	c.RunTimeout = cmp.Or(c.RunTimeout, 30*time.Second)
	return c
}

func (c Config) sandbox() sandbox.Config {
	return sandbox.Config{
		Workers:       c.Workers,
		MemoryBudget:  c.MemoryBudget,
		QueueCapacity: c.QueueCapacity,
		MaxRestarts:   c.MaxRestarts,
		RestartWindow: c.RestartWindow,
		Logger:        c.Logger,
	}
}

func (l Limits) guest() guest.Limits {
	limits := guest.DefaultLimits()
	limits.Timeout = cmp.Or(l.MaxExecutionTime, limits.Timeout)
	limits.MemoryBytes = cmp.Or(l.MaxMemory, limits.MemoryBytes)
	limits.MaxLoopIterations = cmp.Or(l.MaxLoopIterations, limits.MaxLoopIterations)
	limits.MaxRecursionDepth = cmp.Or(l.MaxRecursionDepth, limits.MaxRecursionDepth)
	limits.MaxStackSize = cmp.Or(l.MaxStackSize, limits.MaxStackSize)
	return limits
}
