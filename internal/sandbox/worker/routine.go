package worker

import (
	"context"
	"iter"
	"slices"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// routine is a coroutine that runs one call after another, and is their
// guest.Host. It yields nil when a call waits, and the outcome when it ends.
type routine struct {
	call
	writer *wire.Writer
	next   func() (*wire.Done, bool)
	stop   func()
	yield  func(*wire.Done) bool
}

// call is the part of a routine that does not outlive one call.
type call struct {
	program  guest.Program
	start    *wire.Start
	reply    *guest.Reply
	logs     guest.LogBudget
	sent     uint32
	answered uint32
	aborted  bool
	// large holds the requests that wait for room in the parent. The first is announced.
	large []*wire.Request
}

func newRoutine(writer *wire.Writer) *routine {
	r := &routine{writer: writer}
	r.next, r.stop = iter.Pull(func(yield func(*wire.Done) bool) {
		r.yield = yield
		for more := true; more; {
			more = yield(r.run())
		}
	})
	return r
}

func (r *routine) run() (done *wire.Done) {
	defer func() {
		if cause := recover(); cause != nil {
			done = failed(guest.Errorf(guest.Panic, "the engine panicked: %v", cause))
		}
	}()
	limits := r.start.Limits
	ctx, cancel := context.WithTimeout(context.Background(), limits.Timeout)
	defer cancel()
	output, err := r.program.Run(ctx, r.start.Input, limits, r)
	switch {
	case err != nil:
		return failed(guest.AsError(err))
	case len(output) > limits.MaxOutputBytes:
		return failed(limits.OutputTooLarge())
	}
	return &wire.Done{Output: output}
}

func failed(err *guest.Error) *wire.Done {
	return &wire.Done{Err: err.Bounded()}
}

// Log sends at once, so that the lines of a guest that is killed are kept.
// Here and in Send, a failed write shows again when the turn ends.
func (r *routine) Log(level guest.Level, message string) {
	if line, ok := r.logs.Admit(guest.LogLine{Level: level, Message: message}); ok {
		_ = r.writer.Send(&wire.Log{Line: line})
	}
}

func (r *routine) Send(request guest.Request) (uint32, error) {
	switch {
	case r.sent >= guest.MaxOutbound:
		return 0, guest.Errorf(guest.GuestError,
			"a call may make at most %d outbound requests; split the work over several calls", guest.MaxOutbound)
	case request.Size() > guest.MaxPayloadBytes:
		return 0, guest.Errorf(guest.GuestError,
			"an outbound request may be at most %d MiB; send less", guest.MaxPayloadBytes>>20)
	case max(len(request.Headers), len(request.URLParams), len(request.Queries)) > wire.MaxEntries:
		return 0, guest.Errorf(guest.GuestError,
			"an outbound request may have at most %d headers or parameters; send fewer", wire.MaxEntries)
	}
	r.sent++
	message := &wire.Request{ID: r.sent, Request: request}
	if request.Size() <= wire.MaxUnannouncedBytes {
		r.writer.Add(message)
	} else if r.large = append(r.large, message); len(r.large) == 1 {
		r.writer.Add(&wire.Announce{Size: request.Size()})
	}
	if r.writer.Full() {
		_ = r.writer.Flush()
	}
	return r.sent, nil
}

// sendAnnounced sends the large request that the parent has admitted, and announces the next.
func (r *routine) sendAnnounced() {
	r.writer.Add(r.large[0])
	if r.large = slices.Delete(r.large, 0, 1); len(r.large) > 0 {
		r.writer.Add(&wire.Announce{Size: r.large[0].Request.Size()})
	}
}

func (r *routine) Await() (guest.Reply, error) {
	if r.answered == r.sent {
		return guest.Reply{}, guest.Errorf(guest.GuestError, "the guest waits for a request that it did not make")
	}
	if !r.aborted {
		r.yield(nil)
		r.aborted = r.reply == nil
	}
	if r.aborted {
		return guest.Reply{}, guest.Errorf(guest.Canceled, "the call is over")
	}
	r.answered++
	reply := *r.reply
	r.reply = nil
	return reply, nil
}
