package sandbox

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestEachCallGetsItsOwnResult(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, QueueCapacity: 1024})
	open := newGate()
	close(open.opened)
	calls := []Call{script(t, "a", echoSource), script(t, "b", echoSource), waiting(t, "c", open)}
	var callers sync.WaitGroup
	for caller := range 30 {
		callers.Go(func() {
			for i := range 100 {
				input := fmt.Sprintf("[%d,%d]", caller, i)
				wantOutput(t, pool.Run(t.Context(), calls[caller%3].with(input)), input)
			}
		})
	}
	callers.Wait()
	if sent := len(open.arrived); sent != 1000 {
		t.Errorf("1000 calls made %d requests", sent)
	}
}

func TestPayloadsAreChecked(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	echo := script(t, "echo", echoSource)
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

	wantOutput(t, pool.Run(t.Context(), echo.with(" {\"a\" : \"\\\" [\"}\n")), `{"a":"\" ["}`)
	wantOutput(t, pool.Run(t.Context(), echo.with(nested(1000))), nested(1000))
	wantFailure(t, pool.Run(t.Context(), echo.with(nested(1001))), guest.InvalidInput, "nesting limit of 1000")
	wantFailure(t, pool.Run(t.Context(), echo.with(`{"a":`)), guest.InvalidInput, "not valid JSON")
	wantFailure(t, pool.Run(t.Context(), echo.with("\"\xff\"")), guest.InvalidInput, "UTF-8")
	wantFailure(t, pool.Run(t.Context(), echo.with(strings.Repeat("1", guest.MaxPayloadBytes+1))), guest.InvalidInput, "16 MiB")
	echo.Limits.MaxOutputBytes = 1 << 10
	wantFailure(t, pool.Run(t.Context(), echo.with(strconv.Quote(strings.Repeat("x", 1023)))), guest.OutputTooLarge, "1 KiB")
}

func TestWaitingCallsShareAWorker(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, QueueCapacity: 1024})
	upstream := newGate()
	call := waiting(t, "waits", upstream)
	var results []<-chan Result
	for i := range 300 {
		results = append(results, start(t.Context(), pool, call.with(strconv.Itoa(i))))
	}
	for range results {
		<-upstream.arrived
	}
	if stats := pool.Stats(); stats.Running != 300 || stats.BusyWorkers > 4 {
		t.Errorf("got %+v", stats)
	}
	close(upstream.opened)
	for i, result := range results {
		wantOutput(t, <-result, strconv.Itoa(i))
	}
}

func TestACallThatEndsWhileWaitingSparesItsNeighbour(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	upstream := newGate()
	call := waiting(t, "waits", upstream)
	neighbour := start(t.Context(), pool, call.with("1"))
	<-upstream.arrived

	ctx, cancel := context.WithCancel(t.Context())
	abandoned := start(ctx, pool, call.with("2"))
	<-upstream.arrived
	cancel()
	wantFailure(t, <-abandoned, guest.Canceled, "context canceled")

	// The watchdog finds the third call out of time, and then the worker slow to let go of it.
	late := start(t.Context(), pool, call.with("3"))
	eventually(t, pool, func(Stats) bool {
		pool.mutex.Lock()
		defer pool.mutex.Unlock()
		w := pool.workers[0]
		if len(upstream.arrived) == 0 || len(w.turns) > 0 {
			return false
		}
		w.attempts[pool.lastID].timeout = 0
		pool.checkWorker(w, time.Now())
		pool.checkWorker(w, time.Now().Add(10*grace))
		return true
	})
	wantFailure(t, <-late, guest.Timeout, "Maximum execution time exceeded")

	close(upstream.opened)
	wantOutput(t, <-neighbour, "1")
	eventually(t, pool, func(s Stats) bool { return s.BusyWorkers == 0 })
}

func TestCancelStopsAGuestThatComputes(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	ctx, cancel := context.WithCancel(t.Context())
	result := start(ctx, pool, script(t, "stuck", stuckSource).with(`{"stuck":true}`))
	eventually(t, pool, func(s Stats) bool { return s.Running == 1 })
	cancel()
	wantFailure(t, <-result, guest.Canceled, "")
	eventually(t, pool, func(s Stats) bool { return s.BusyWorkers == 0 && s.Workers == 1 && s.Restarts == 0 })
}

func TestLogsSurviveAKill(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	result := pool.Run(t.Context(), script(t, "logs", `export default () => { console.warn("last words"); "x".repeat(2**30) }`))
	wantFailure(t, result, guest.MemoryLimit, "128 MiB")
	if len(result.Logs) != 1 || result.Logs[0] != (guest.LogLine{Level: guest.LevelWarn, Message: "last words"}) {
		t.Errorf("got logs %v", result.Logs)
	}
}

func TestWithoutAnOutboundRequestsAreDenied(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	wantFailure(t, pool.Run(t.Context(), script(t, "waits", waitSource).with("1")), guest.EgressDenied, "no outbound")
}

func TestCodeIsFetchedOnceAndAgainAfterAFailure(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2})
	call := script(t, "echo", echoSource).with("1")
	built := call.Code
	var fetches atomic.Int32
	call.Code = NewCode(built.abi, "sha256:abc", func(ctx context.Context) ([]byte, error) {
		if fetches.Add(1) == 1 {
			return nil, errors.New("store is down")
		}
		return built.fetch(ctx)
	})
	wantFailure(t, pool.Run(t.Context(), call), guest.FunctionNotReady, "sha256:abc: store is down")
	var callers sync.WaitGroup
	for range 20 {
		callers.Go(func() { wantOutput(t, pool.Run(t.Context(), call), "1") })
	}
	callers.Wait()
	if fetches.Load() != 2 {
		t.Errorf("fetched %d times", fetches.Load())
	}
}

func TestUnreachableCodeIsUnloaded(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	wantOutput(t, pool.Run(t.Context(), script(t, "echo", echoSource).with("1")), "1")
	eventually(t, pool, func(Stats) bool {
		runtime.GC()
		pool.mutex.Lock()
		defer pool.mutex.Unlock()
		return pool.workers[0].loaded.bytes == 0
	})
}

func TestCloseCancelsAndDrainWaits(t *testing.T) {
	upstream := newGate()
	call := waiting(t, "waits", upstream).with("1")

	closed := newTestPool(t, Config{Workers: 1})
	result := start(t.Context(), closed, call)
	<-upstream.arrived
	closed.Close()
	wantFailure(t, <-result, guest.Canceled, "closed")
	wantFailure(t, closed.Run(t.Context(), call), guest.PoolClosed, "closed")

	drained := newTestPool(t, Config{Workers: 1})
	result = start(t.Context(), drained, call)
	<-upstream.arrived
	time.AfterFunc(50*time.Millisecond, func() { close(upstream.opened) })
	drained.Drain()
	drained.Close()
	wantOutput(t, <-result, "1")
}

func BenchmarkEcho(b *testing.B) {
	pool := newTestPool(b, Config{})
	call := script(b, "echo", echoSource).with(`{"name":"Ada"}`)
	b.ReportAllocs()
	b.SetParallelism(16)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			wantOutput(b, pool.Run(context.Background(), call), `{"name":"Ada"}`)
		}
	})
}
