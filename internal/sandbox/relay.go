package sandbox

import (
	"context"
	"fmt"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

const (
	// maxRelayedBytes bounds the requests and replies that the parent holds for
	// all guests. A Function that has used half gets no more, small ones aside.
	maxRelayedBytes = 64 << 20
	smallRelayBytes = 16 << 10
)

var (
	errNoOutbound = guest.Errorf(guest.EgressDenied, "this call may make no outbound requests")
	errRelayFull  = guest.Errorf(guest.GuestError,
		"too much outbound data is in flight at once; make fewer large requests at the same time")
)

// relay makes a guest's request with the Outbound of that guest's own call.
func (p *Pool) relay(a *attempt, message *wire.Request) error {
	if a.requests++; a.requests > guest.MaxOutbound {
		return fmt.Errorf("the worker sent more than %d requests for one call", guest.MaxOutbound)
	}
	j := a.job
	if j == nil || a.verdict != nil {
		return nil
	}
	size := message.Request.Size()
	switch {
	case j.Outbound == nil:
		p.resume(a, guest.Reply{ID: message.ID, Err: errNoOutbound})
		return nil
	case !p.hold(j.function, size):
		p.resume(a, guest.Reply{ID: message.ID, Err: errRelayFull})
		return nil
	}
	if a.outbound == nil {
		a.outbound, a.stopOutbound = context.WithCancel(j.ctx)
	}
	go func() {
		reply := j.Outbound.Do(a.outbound, message.Request)
		reply.ID = message.ID
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.release(j.function, size)
		// A request that failed because the caller left must not reach the guest.
		if j.ctx.Err() == nil {
			p.resume(a, reply)
		}
	}()
	return nil
}

func (p *Pool) resume(a *attempt, reply guest.Reply) {
	if a.job == nil {
		return
	}
	t := turn{kind: resumeTurn, attempt: a, relayed: len(reply.Body.Data)}
	switch {
	case len(reply.Headers) > wire.MaxEntries:
		reply, t.relayed = guest.Reply{ID: reply.ID, Err: guest.Errorf(guest.GuestError,
			"the response has more than the limit of %d headers", wire.MaxEntries)}, 0
	case !p.hold(a.function, t.relayed):
		reply, t.relayed = guest.Reply{ID: reply.ID, Err: errRelayFull}, 0
	}
	a.worker.open(t, &wire.Resume{Call: a.id, Reply: reply}, time.Now())
}

func (p *Pool) hold(f *function, bytes int) bool {
	if bytes > smallRelayBytes && (p.relayed > maxRelayedBytes || f.relayed > maxRelayedBytes/2) ||
		p.relayed > 2*maxRelayedBytes {
		return false
	}
	p.relayed += bytes
	f.relayed += bytes
	return true
}

func (p *Pool) release(f *function, bytes int) {
	p.relayed -= bytes
	f.relayed -= bytes
}
