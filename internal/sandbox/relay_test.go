package sandbox

import (
	"context"
	"sync/atomic"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

const uploadSource = `import endpoint from "mechanics:endpoint"
export default async (count) => {
  const send = () => endpoint("up", {body: new Uint8Array(4e6)}).then((reply) => reply.status)
  return (await Promise.all(Array.from({length: count}, send))).filter((status) => status == 200).length
}`

type outboundFunc func(context.Context, guest.Request) guest.Reply

func (f outboundFunc) Do(ctx context.Context, request guest.Request) guest.Reply {
	return f(ctx, request)
}

func TestLargeRequestsWaitForRoom(t *testing.T) {
	const fitting = maxUploadBytes / 2 / 4_000_000
	pool, g := newTestPool(t, Config{Workers: 1}), newGate()
	call := script(t, "uploads", uploadSource).with("4")
	call.Limits.MemoryBytes = 512 << 20
	var held atomic.Int64
	call.Outbound = outboundFunc(func(ctx context.Context, request guest.Request) guest.Reply {
		defer held.Add(-1)
		if count := held.Add(1); count > fitting || len(request.Body.Data) != 4e6 {
			t.Errorf("the parent holds %d requests, and one of %d bytes", count, len(request.Body.Data))
		}
		return g.Do(ctx, guest.Request{})
	})

	// The first two calls take all the room, and give it back by being canceled.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	start(ctx, pool, call)
	start(ctx, pool, call)
	for range fitting {
		<-g.arrived
	}
	results := []<-chan Result{start(t.Context(), pool, call.with("12")), start(t.Context(), pool, call.with("12"))}
	eventually(t, pool, func(stats Stats) bool { return stats.Running == 4 || len(results[0]) > 0 })
	small := newGate()
	close(small.opened)
	wantOutput(t, pool.Run(t.Context(), waiting(t, "uploads", small).with("1")), "1")

	cancel()
	close(g.opened)
	for _, result := range results {
		wantOutput(t, <-result, "12")
	}
}

func TestEveryReplyIsReleased(t *testing.T) {
	const source = `import endpoint from "mechanics:endpoint"
export default async (stuck) => {
  await Promise.race([endpoint("a"), endpoint("b"), endpoint("c")])
  if (stuck) new Array(2**32-1).indexOf(1)
}`
	pool := newTestPool(t, Config{Workers: 1})
	var made, released atomic.Int64
	call := script(t, "replies", source)
	call.Outbound = outboundFunc(func(context.Context, guest.Request) guest.Reply {
		made.Add(1)
		return guest.Reply{Status: 200, Release: func() { released.Add(1) }}
	})
	wantOutput(t, pool.Run(t.Context(), call), "null")
	eventually(t, pool, func(Stats) bool { return released.Load() == 3 })

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := start(ctx, pool, call.with("true"))
	eventually(t, pool, func(Stats) bool { return made.Load() == 6 })
	if count := released.Load(); count != 3 {
		t.Errorf("%d replies were released that a stuck worker has not taken", count-3)
	}
	cancel()
	wantFailure(t, <-result, guest.Canceled, "")
	eventually(t, pool, func(Stats) bool { return released.Load() == 6 })
}
