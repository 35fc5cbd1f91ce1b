package sandbox

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// turn is a message that a worker has yet to answer.
type turn struct {
	kind    turnKind
	attempt *attempt
	message wire.Message
	// needs is the room for other calls without which the worker postponed it.
	needs int64
	// releaseReply is the Release of the reply that a resumeTurn carries.
	releaseReply func()
}

type turnKind uint8

const (
	loadTurn turnKind = iota
	startTurn
	resumeTurn
	abortTurn
)

func (w *process) open(t turn, message wire.Message, now time.Time) {
	t.message = message
	w.turns = append(w.turns, t)
	w.send(message)
	if len(w.turns) == 1 {
		w.beginTurn(now)
	}
}

// beginTurn notes that the first turn, if there is one, computes from now on.
func (w *process) beginTurn(now time.Time) {
	w.changedAt, w.stuck = now, false
	if len(w.turns) > 0 && w.turns[0].kind == startTurn {
		w.turns[0].attempt.startedAt = now
	}
}

// read handles what a worker says until it ends. It returns an error if the
// worker broke the protocol.
func (p *Pool) read(w *process) error {
	for {
		message, err := w.child.Reader.Read()
		if errors.Is(err, wire.ErrMalformed) {
			return err
		}
		if err != nil {
			return nil //nolint:nilerr // the worker has ended, and its exit says why
		}
		p.mutex.Lock()
		err = p.handle(w, message, time.Now())
		silent := len(w.turns) == 0
		p.mutex.Unlock()
		if err != nil {
			return err
		}
		if silent {
			runtime.Gosched() // the caller goes before a read that would find nothing
		}
	}
}

// handle trusts nothing: a worker cannot even name a call, since all that it
// says belongs to the turn that the parent knows to be first.
func (p *Pool) handle(w *process, message wire.Message, now time.Time) error {
	if len(w.turns) == 0 {
		return fmt.Errorf("the worker sent %T out of turn", message)
	}
	t := w.turns[0]
	a := t.attempt
	if _, yields := message.(*wire.Yield); !yields && (t.kind == loadTurn || a.over) {
		return fmt.Errorf("the worker sent %T for a call that is not running", message)
	}
	switch message := message.(type) {
	case *wire.Log:
		a.log(message.Line)
		return nil
	case *wire.Request:
		return p.relay(a, message)
	case *wire.Announce:
		return p.announce(a, message)
	case *wire.Postpone:
		return p.postpone(w, message, now)
	case *wire.Yield:
		if t.kind == abortTurn && !a.over {
			return errors.New("the worker did not end an aborted call")
		}
		if t.kind != loadTurn && a.job == nil {
			a.abort(now)
		}
		w.waited = w.waited || t.kind != loadTurn
		p.sampleMemory(w, now)
		p.reopen(w, a, now)
		p.closeTurn(w, a.job, now)
	case *wire.Done:
		p.sampleMemory(w, now)
		j, err := a.job, vetError(message.Err)
		a.over = true
		delete(w.attempts, a.id)
		w.spent = w.spent || err != nil && err.Reason == guest.Panic
		if j != nil {
			p.finish(j, message.Output, err, now)
		}
		p.reopen(w, a, now)
		p.closeTurn(w, j, now)
	default:
		return fmt.Errorf("the worker sent an unexpected %T", message)
	}
	return nil
}

func (a *attempt) log(line guest.LogLine) {
	if a.job == nil {
		return
	}
	if line, ok := a.logs.Admit(line); ok {
		a.job.result.Logs = append(a.job.result.Logs, line)
	}
}

// vetError keeps a worker from passing its failure off as the host's.
func vetError(err *guest.Error) *guest.Error {
	if err == nil {
		return nil
	}
	err = err.Bounded()
	switch err.Reason {
	case guest.Timeout, guest.MemoryLimit, guest.LoopLimit, guest.StackLimit, guest.EgressDenied,
		guest.InvalidInput, guest.InvalidOutput, guest.OutputTooLarge, guest.FunctionNotReady, guest.Panic:
	default:
		err.Reason = guest.GuestError
	}
	return err
}

func (p *Pool) closeTurn(w *process, j *job, now time.Time) {
	t, took := w.turns[0], now.Sub(w.changedAt)
	w.turns = slices.Delete(w.turns, 0, 1)
	t.release()
	if j != nil && t.kind != loadTurn {
		j.image.turnCost += (min(took, stuckAfter) - j.image.turnCost) / 4
	}
	w.beginTurn(now)
	if w.idle() {
		w.draining = false
		if w.spent {
			w.kill()
		}
	}
	p.dispatch(now)
}
