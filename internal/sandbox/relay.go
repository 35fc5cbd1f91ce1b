package sandbox

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/semaphore"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// maxUploadBytes bounds the large requests that the parent holds for all
// guests. One Function may use half. Replies are bounded by their Outbound.
const maxUploadBytes = 64 << 20

var errNoOutbound = guest.Errorf(guest.EgressDenied, "this call may make no outbound requests")

// upload is a large request that its worker has announced and not yet sent.
type upload struct {
	size int
	// admitted takes the request. It is nil until there is room.
	admitted chan *wire.Request
}

// relay makes a guest's request with the Outbound of that guest's own call.
func (p *Pool) relay(a *attempt, message *wire.Request) error {
	if a.requests++; a.requests > guest.MaxOutbound {
		return fmt.Errorf("the worker sent more than %d requests for one call", guest.MaxOutbound)
	}
	if a.job == nil || a.worker.killed {
		return nil
	}
	switch size := message.Request.Size(); {
	case size <= wire.MaxUnannouncedBytes:
		go p.request(a.outboundContext(), a, a.job, message)
	case a.upload == nil || a.upload.admitted == nil || a.upload.size != size:
		return errors.New("the worker sent a large request that was not admitted")
	default:
		a.upload.admitted <- message
		a.upload = nil
	}
	return nil
}

// announce has a large request wait in its worker, where it counts against
// the guest's own memory, until the parent has room for it.
func (p *Pool) announce(a *attempt, message *wire.Announce) error {
	if a.job == nil || a.worker.killed {
		return nil
	}
	if a.upload != nil || message.Size <= 0 || message.Size > guest.MaxPayloadBytes {
		return fmt.Errorf("the worker announced a request of %d bytes that it may not send", message.Size)
	}
	if p.uploads == nil {
		p.uploads = semaphore.NewWeighted(maxUploadBytes)
	}
	if a.function.uploads == nil {
		a.function.uploads = semaphore.NewWeighted(maxUploadBytes / 2)
	}
	a.upload = &upload{size: message.Size}
	ctx, j := a.outboundContext(), a.job
	go func() {
		for _, room := range []*semaphore.Weighted{a.function.uploads, p.uploads} {
			if room.Acquire(ctx, int64(message.Size)) != nil {
				return
			}
			defer room.Release(int64(message.Size))
		}
		select {
		case request := <-p.admit(a):
			p.request(ctx, a, j, request)
		case <-ctx.Done():
		}
	}()
	return nil
}

func (p *Pool) admit(a *attempt) <-chan *wire.Request {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if a.job == nil {
		return nil
	}
	a.upload.admitted = make(chan *wire.Request, 1)
	a.worker.open(turn{kind: resumeTurn, attempt: a}, &wire.Admit{Call: a.id}, time.Now())
	return a.upload.admitted
}

// outboundContext ends when the attempt loses its job.
func (a *attempt) outboundContext() context.Context {
	if a.outbound == nil {
		a.outbound, a.stopOutbound = context.WithCancel(a.job.ctx)
	}
	return a.outbound
}

// request makes a request and hands its reply to the worker.
func (p *Pool) request(ctx context.Context, a *attempt, j *job, message *wire.Request) {
	reply := guest.Reply{Err: errNoOutbound}
	if j.Outbound != nil {
		reply = j.Outbound.Do(ctx, message.Request)
	}
	t := turn{kind: resumeTurn, attempt: a, releaseReply: reply.Release}
	if max(len(reply.Headers), len(reply.Cookies)) > wire.MaxEntries {
		reply = guest.Reply{Err: guest.Errorf(guest.GuestError, "the response has more than the limit of %d headers", wire.MaxEntries)}
	}
	reply.ID = message.ID

	p.mutex.Lock()
	defer p.mutex.Unlock()
	// A request that failed because the caller left must not reach the guest.
	if a.job == nil || j.ctx.Err() != nil {
		t.release()
		return
	}
	a.worker.open(t, &wire.Resume{Call: a.id, Reply: reply}, time.Now())
}

// release gives back the room of the reply that a turn carries, if it carries one.
func (t turn) release() {
	if t.releaseReply != nil {
		t.releaseReply()
	}
}
