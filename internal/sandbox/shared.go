package sandbox

import (
	"errors"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

const (
	// Any worker may have modestShare for its waiting calls. More comes only
	// from the first half of the budget, as a Function's further workers do.
	modestShare = 48 << 20
	// maxShares bounds that room, in calls' limits, where no budget does.
	maxShares = 8
	// maxPostponedBytes bounds the replies that wait in the parent for a worker's memory.
	maxPostponedBytes = 32 << 20
)

var errNoRoomForReply = guest.Errorf(guest.WorkerUnavailable,
	"the runner has no memory for this response beside what the Function's other calls hold; "+
		"make fewer calls at once or give the runner more memory")

// postpone takes back a turn for which the worker had no room beside what its
// waiting calls hold. The worker gets that room if the budget has it. If not, a
// new call goes elsewhere, and a reply waits until another call has ended.
func (p *Pool) postpone(w *process, message *wire.Postpone, now time.Time) error {
	t := w.turns[0]
	a := t.attempt
	switch resume, resumes := t.message.(*wire.Resume); {
	case resumes:
		p.keepReply(a, resume, message.SharedBytes, now)
	case t.kind == startTurn && a.requests == 0:
		w.spent = w.spent || message.SharedBytes == 0
		w.draining = w.draining || !p.share(w, message.SharedBytes)
		a.over = true
		delete(w.attempts, a.id)
		if j := a.job; j != nil {
			a.abandon()
			p.enqueue(j, 0)
		}
	default:
		return errors.New("the worker postponed a turn that cannot be taken back")
	}
	p.closeTurn(w, nil, now)
	p.reopen(w, nil, now)
	return nil
}

// keepReply sets a postponed reply aside. It gives up its room with the Outbound,
// which the call that it waits for may need for a reply of its own.
func (p *Pool) keepReply(a *attempt, resume *wire.Resume, needs int64, now time.Time) {
	size := len(resume.Reply.Body.Data)
	for name, value := range resume.Reply.Headers {
		size += len(name) + len(value)
	}
	first := &a.worker.turns[0]
	first.release()
	first.releaseReply = nil
	if a.job != nil && p.postponed+size > maxPostponedBytes && !p.share(a.worker, needs) {
		p.fail(a.job, errNoRoomForReply, now)
	}
	p.postponed += size
	a.worker.postponed = append(a.worker.postponed,
		turn{kind: resumeTurn, attempt: a, message: resume, needs: needs, releaseReply: func() { p.postponed -= size }})
}

// reopen sends again the postponed replies that the worker may take: those of
// the call that has just computed, if one has; all, if that call has ended; and
// those for which the budget has room.
func (p *Pool) reopen(w *process, computed *attempt, now time.Time) {
	kept := w.postponed[:0]
	for _, t := range w.postponed {
		switch {
		case t.attempt.job == nil:
			t.release()
		case t.attempt == computed || computed != nil && computed.over || p.share(w, t.needs):
			w.open(t, t.message, now)
		default:
			kept = append(kept, t)
		}
	}
	clear(w.postponed[len(kept):])
	w.postponed = kept
}

// share reports whether a worker has, or could be given, that much for its waiting calls.
func (p *Pool) share(w *process, bytes int64) bool {
	more := bytes - w.shared
	if more <= 0 {
		return true
	}
	_, busy, _ := p.reserved()
	if bytes > modestShare && (busy+more > p.config.MemoryBudget/2 || bytes > maxShares*(w.memoryBytes+slackBytes)) ||
		!p.makeRoom(more, w) {
		return false
	}
	w.allow(w.allowance+more, bytes)
	return true
}
