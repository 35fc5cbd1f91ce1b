package sandbox

import (
	"context"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

// Call is one run of a guest.
type Call struct {
	// Function is the unit of isolation and of fairness: calls of different
	// Functions are never in one worker at the same time.
	Function string
	Code     *Code
	// Input may still be read after Run has returned, so do not reuse it.
	Input  []byte
	Limits guest.Limits
	// Outbound makes the guest's requests. Without it they are denied.
	Outbound Outbound
	// QueueWait is how long to wait for room in a full queue before
	// QueueTimeout. With zero, a full queue is QueueFull at once.
	QueueWait time.Duration
	// StartWithin is how long to stay in the queue before QueueTimeout. With
	// zero, the call stays until its context ends.
	StartWithin time.Duration
}

// Outbound makes a guest's requests, in the parent process.
type Outbound interface {
	// Do gets a context with the caller's values, which ends with the call.
	Do(ctx context.Context, request guest.Request) guest.Reply
}

// Result is the outcome of a Call. Logs are kept when it fails too.
type Result struct {
	Output []byte
	Logs   []guest.LogLine
	// Duration runs from the guest's start, so it leaves out the queue.
	Duration time.Duration
	Err      *guest.Error
}

// job is a Call on its way through a pool, whose mutex guards it.
type job struct {
	Call
	ctx      context.Context
	image    *image
	function *function
	queuedAt time.Time
	attempt  *attempt // nil while it is queued
	result   Result
	finished bool
	done     chan struct{}
}

// attempt is a job's stay in one worker. Every effect of a guest passes through
// the parent, so a job that has not started can be placed again elsewhere.
type attempt struct {
	id       uint64
	job      *job // nil once nobody wants the outcome
	worker   *process
	function *function

	timeout   time.Duration
	startedAt time.Time // zero until its first turn begins
	aborted   bool
	over      bool // the worker has let go of it

	logs         guest.LogBudget
	requests     int
	upload       *upload
	outbound     context.Context
	stopOutbound context.CancelFunc
}

func (a *attempt) started() bool {
	return !a.startedAt.IsZero()
}

// overdue returns how far the attempt is past its timeout.
func (a *attempt) overdue(now time.Time) time.Duration {
	return now.Sub(a.startedAt) - a.timeout
}

func canceled(ctx context.Context) *guest.Error {
	return guest.Errorf(guest.Canceled, "the call was canceled: %v", context.Cause(ctx))
}
