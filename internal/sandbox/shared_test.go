package sandbox

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

// betweenSource takes its memory only once it shares a worker, and holds it while it waits again.
const betweenSource = `import endpoint from "mechanics:endpoint"
export default async (sizes) => {
  const held = []
  await endpoint("first")
  for (const mib of sizes) {
    held.push(new Uint8Array(mib << 20))
    await endpoint("later")
  }
  return held.length
}`

// gates is an Outbound with a gate for each endpoint.
type gates map[string]*gate

func (g gates) Do(ctx context.Context, request guest.Request) guest.Reply {
	return g[request.Endpoint].Do(ctx, request)
}

// gather starts calls of betweenSource, and returns once all of them wait in one worker.
func gather(t *testing.T, pool *Pool, inputs ...string) (gates, []<-chan Result) {
	t.Helper()
	upstream := gates{"first": newGate(), "later": newGate()}
	call := script(t, "between", betweenSource)
	call.Outbound = upstream
	var results []<-chan Result
	for _, input := range inputs {
		results = append(results, start(t.Context(), pool, call.with(input)))
		<-upstream["first"].arrived
		eventually(t, pool, func(Stats) bool {
			pool.mutex.Lock()
			defer pool.mutex.Unlock()
			return len(pool.workers[0].turns) == 0
		})
	}
	if stats := pool.Stats(); stats.BusyWorkers != 1 {
		t.Fatalf("the calls do not share a worker: %+v", stats)
	}
	close(upstream["first"].opened)
	return upstream, results
}

func TestCallsThatWaitTogetherEachHaveTheirLimit(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	upstream, results := gather(t, pool, "[100]", "[100]", "[100]", "[100]")
	for _, result := range results {
		select {
		case <-upstream["later"].arrived:
		case early := <-result:
			t.Fatalf("a call ended before all held their memory: %v", early.Err)
		}
	}
	close(upstream["later"].opened)
	for _, result := range results {
		wantOutput(t, <-result, "1")
	}
}

func TestCallsThatWaitTogetherTakeTurnsWhenTheBudgetIsShort(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1, MemoryBudget: oneWorkerBudget})
	upstream, results := gather(t, pool, "[50,50]", "[50,50]", "[50,50]", "[50,50]")
	close(upstream["later"].opened)
	for _, result := range results {
		for waiting := true; waiting; {
			select {
			case outcome := <-result:
				wantOutput(t, outcome, "2")
				waiting = false
			case <-time.After(time.Millisecond):
				pool.mutex.Lock()
				if total, _, _ := pool.reserved(); total > oneWorkerBudget {
					t.Errorf("%d MiB are reserved", total>>20)
				}
				pool.mutex.Unlock()
			}
		}
	}
}

func TestACallIsHeldToItsLimitBesideOthers(t *testing.T) {
	for _, sizes := range []string{"[200]", "[50,50,50,50]"} {
		pool := newTestPool(t, Config{Workers: 1})
		upstream, results := gather(t, pool, "[1,1,1,1,1,1,1,1]", sizes)
		close(upstream["later"].opened)
		wantFailure(t, <-results[1], guest.MemoryLimit, "128 MiB")
		if neighbour := <-results[0]; neighbour.Err != nil {
			wantFailure(t, neighbour, guest.WorkerUnavailable, "another call")
		}
	}
}

func TestAPostponedCallCanBeCanceled(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1, MemoryBudget: oneWorkerBudget})
	upstream, results := gather(t, pool, "[100]", "[100]")
	eventually(t, pool, func(Stats) bool {
		pool.mutex.Lock()
		defer pool.mutex.Unlock()
		w := pool.workers[0]
		if len(w.postponed) == 0 {
			return false
		}
		pool.fail(w.postponed[0].attempt.job, errClosedMeanwhile, time.Now())
		return true
	})
	eventually(t, pool, func(s Stats) bool { return s.Running == 1 })
	close(upstream["later"].opened)
	if first, second := <-results[0], <-results[1]; (first.Err == nil) == (second.Err == nil) {
		t.Errorf("got %v and %v, want one of them canceled", first.Err, second.Err)
	}
	eventually(t, pool, func(s Stats) bool { return s.BusyWorkers == 0 })
}

func TestNewCallsDoNotJoinWhatTheyHaveNoRoomBeside(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1, MemoryBudget: oneWorkerBudget})
	upstream := gates{"first": newGate(), "later": newGate()}
	close(upstream["first"].opened)
	call := script(t, "between", betweenSource)
	call.Outbound = upstream
	results := []<-chan Result{start(t.Context(), pool, call.with("[100]"))}
	<-upstream["later"].arrived
	for i := range 3 {
		results = append(results, start(t.Context(), pool, call.with("["+strconv.Itoa(100+i)+"]")))
	}
	eventually(t, pool, func(s Stats) bool { return s.Running == 1 && s.Queued == 3 })
	close(upstream["later"].opened)
	for _, result := range results {
		wantOutput(t, <-result, "1")
	}
	if sent := len(upstream["first"].arrived); sent != 4 {
		t.Errorf("4 calls began %d times", sent)
	}
}

// The call that holds the memory needs the room that the postponed replies came in.
func TestPostponedRepliesNeverHoldUpTheCallThatTheyWaitFor(t *testing.T) {
	const calls, replyBytes = 12, 4 << 20
	pool := newTestPool(t, Config{Workers: 1, MemoryBudget: oneWorkerBudget})
	first, room := newGate(), make(chan struct{}, 1)
	call := script(t, "large", betweenSource).with("[70]")
	call.Outbound = outboundFunc(func(ctx context.Context, request guest.Request) guest.Reply {
		first.Do(ctx, request)
		room <- struct{}{}
		body := guest.Body{Type: guest.BodyText, Data: []byte(strings.Repeat("x", replyBytes))}
		return guest.Reply{Status: 200, Body: body, Release: func() { <-room }}
	})
	var results []<-chan Result
	for range calls {
		results = append(results, start(t.Context(), pool, call))
		<-first.arrived
	}
	close(first.opened)
	completed := 0
	for _, result := range results {
		if outcome := <-result; outcome.Err == nil {
			completed++
		} else {
			wantFailure(t, outcome, guest.WorkerUnavailable, "no memory for this response")
		}
	}
	if completed <= maxPostponedBytes/replyBytes {
		t.Errorf("only %d calls completed", completed)
	}
	eventually(t, pool, func(Stats) bool {
		pool.mutex.Lock()
		defer pool.mutex.Unlock()
		return pool.postponed == 0
	})
}
