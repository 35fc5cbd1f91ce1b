package guest

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"davit.dev/davit/internal/clip"
)

// Reason names why a call failed. Users see it as an Execution's error.reason.
type Reason string

// Reasons that are the guest's doing.
const (
	GuestError     Reason = "GuestError"
	Timeout        Reason = "Timeout"
	MemoryLimit    Reason = "MemoryLimit"
	LoopLimit      Reason = "LoopLimit"
	StackLimit     Reason = "StackLimit"
	EgressDenied   Reason = "EgressDenied"
	InvalidInput   Reason = "InvalidInput"
	InvalidOutput  Reason = "InvalidOutput"
	OutputTooLarge Reason = "OutputTooLarge"
)

// Reasons that are the host's doing.
const (
	FunctionNotReady  Reason = "FunctionNotReady"
	QueueFull         Reason = "QueueFull"
	QueueTimeout      Reason = "QueueTimeout"
	PoolClosed        Reason = "PoolClosed"
	WorkerUnavailable Reason = "WorkerUnavailable"
	Canceled          Reason = "Canceled"
	Panic             Reason = "Panic"
)

// Error is a failed call.
type Error struct {
	Reason  Reason
	Message string
}

func (e *Error) Error() string { return e.Message }

// Bounded returns the Error with a message that is valid text of at most 4 KiB.
func (e *Error) Bounded() *Error {
	return &Error{Reason: e.Reason, Message: clip.Text(e.Message, 4<<10)}
}

// Errorf returns an Error with a formatted message.
func Errorf(reason Reason, format string, args ...any) *Error {
	return &Error{Reason: reason, Message: fmt.Sprintf(format, args...)}
}

// AsError returns the Error in err's chain, or else err as a GuestError.
func AsError(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return &Error{Reason: GuestError, Message: err.Error()}
}

// TimedOut is the Error of a call that ran past its timeout.
func (l Limits) TimedOut() *Error {
	return Errorf(Timeout, "Maximum execution time exceeded (%s); do less in one call or raise the timeout", l.Timeout)
}

// Ended is the Error of a call whose context is done.
func (l Limits) Ended(ctx context.Context) *Error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return l.TimedOut()
	}
	return Errorf(Canceled, "the call was canceled")
}

// OutOfMemory is the Error of a call that needed more memory than it may use.
func (l Limits) OutOfMemory() *Error {
	return Errorf(MemoryLimit, "memory limit of %d MiB exceeded; hold less data at once or raise the memory limit",
		l.MemoryBytes>>20)
}

// OutputTooLarge is the Error of a call whose output is past its limit.
func (l Limits) OutputTooLarge() *Error {
	return Errorf(OutputTooLarge, "output is larger than the limit of %d KiB; return less", l.MaxOutputBytes>>10)
}

// BuildError says that code is at fault, so building it again cannot help.
type BuildError struct {
	Diagnostics []Diagnostic
}

// Diagnostic is one fault in a source or a module. Line and Column count from
// 1, and are 0 where the fault has no place.
type Diagnostic struct {
	File    string
	Line    int
	Column  int
	Message string
}

// BuildErrorf returns a BuildError with one fault that has no place.
func BuildErrorf(format string, args ...any) *BuildError {
	return &BuildError{Diagnostics: []Diagnostic{{Message: fmt.Sprintf(format, args...)}}}
}

func (e *BuildError) Error() string {
	lines := make([]string, len(e.Diagnostics))
	for i, diagnostic := range e.Diagnostics {
		lines[i] = diagnostic.String()
	}
	return strings.Join(lines, "\n")
}

func (d Diagnostic) String() string {
	if d.Line == 0 {
		return d.Message
	}
	return fmt.Sprintf("%s:%d:%d: %s", d.File, d.Line, d.Column, d.Message)
}
