package pool

import "davit.dev/davit/internal/sandbox/guest"

// Kind is a class of failure. Test for one with errors.Is. More may be added.
type Kind string

// The kinds of failure.
const (
	// ErrExecution is the job's own fault: its source, its result, a limit or an endpoint.
	ErrExecution Kind = "Execution"
	// ErrQueueFull is TryRun's answer when the queue is full.
	ErrQueueFull Kind = "QueueFull"
	// ErrQueueTimeout says that the queue stayed full for Config.EnqueueTimeout.
	ErrQueueTimeout Kind = "QueueTimeout"
	// ErrRunTimeout says that the whole call took longer than Config.RunTimeout.
	ErrRunTimeout Kind = "RunTimeout"
	// ErrPoolClosed says that the job came after Close.
	ErrPoolClosed Kind = "PoolClosed"
	// ErrWorkerUnavailable says that the job's worker was lost, or that the
	// restart guard has left none.
	ErrWorkerUnavailable Kind = "WorkerUnavailable"
	// ErrCanceled says that the job's context ended, or that Close found it queued.
	ErrCanceled Kind = "Canceled"
	// ErrPanic says that the engine crashed. The pool carries on.
	ErrPanic Kind = "Panic"
	// ErrRuntimePool says that New failed.
	ErrRuntimePool Kind = "RuntimePool"
)

func (k Kind) Error() string { return string(k) }

// Error is a failure of a Pool or of a job.
type Error struct {
	Kind Kind
	// Reason tells an ErrExecution's causes apart: GuestError, Timeout,
	// MemoryLimit, LoopLimit, StackLimit, EgressDenied, InvalidInput,
	// InvalidOutput or OutputTooLarge. Otherwise it repeats Kind.
	Reason  string
	Message string

	cause error
}

func (e *Error) Error() string { return e.Reason + ": " + e.Message }

// Is reports whether target is the Error's Kind.
func (e *Error) Is(target error) bool { return target == e.Kind }

// Unwrap returns the context's error, if that is what ended the job.
func (e *Error) Unwrap() error { return e.cause }

func newError(kind Kind, message string) *Error {
	return &Error{Kind: kind, Reason: string(kind), Message: message}
}

func fromGuest(err *guest.Error) *Error {
	switch err.Reason {
	case guest.QueueFull, guest.QueueTimeout, guest.PoolClosed, guest.WorkerUnavailable, guest.Canceled, guest.Panic:
		return newError(Kind(err.Reason), err.Message)
	default:
		return &Error{Kind: ErrExecution, Reason: string(err.Reason), Message: err.Message}
	}
}
