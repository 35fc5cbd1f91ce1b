package sandbox

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

// Whether the kernel refuses one large mapping depends on what else the runtime
// maps at that moment, so this tries many sizes, in workers that have run before.
func TestOneLargeAllocationNeverPasses(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	leap := script(t, "leap", `export default (mebibytes) => new Uint8Array(mebibytes << 20).fill(1).length >> 20`)
	leap.Limits.MemoryBytes = 8 << 20
	for size := 256; size < 512; size += 16 {
		wantOutput(t, pool.Run(t.Context(), leap.with("2")), "2")
		wantFailure(t, pool.Run(t.Context(), leap.with(fmt.Sprint(size))), guest.MemoryLimit, "8 MiB")
	}
}

func TestTheSupervisorStopsAWorkerThatTheKernelLetsGrow(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hoard := script(t, "hoard", `export default (mebibytes) => new Uint8Array(mebibytes << 20).fill(1).length >> 20`)
	hoard.Limits.MemoryBytes = 8 << 20
	wantOutput(t, pool.Run(t.Context(), hoard.with("1")), "1")

	pool.mutex.Lock()
	err := pool.workers[0].child.LimitMemory(4 << 30)
	pool.mutex.Unlock()
	if err != nil {
		t.Fatal(err)
	}
	wantFailure(t, pool.Run(t.Context(), hoard.with("400")), guest.MemoryLimit, "8 MiB")
	wantOutput(t, pool.Run(t.Context(), hoard.with("1")), "1")
}

func TestOnlyLogsCountOfWhatIsUnreadAtAKill(t *testing.T) {
	line := guest.LogLine{Level: guest.LevelWarn, Message: "last words"}
	for name, unread := range map[string][]wire.Message{
		"loading":   {&wire.Yield{}, &wire.Log{Line: line}},
		"computing": {&wire.Log{Line: line}},
		"waiting":   {&wire.Log{Line: line}, &wire.Request{ID: 1}, &wire.Yield{}},
		"returned":  {&wire.Log{Line: line}, &wire.Done{Output: []byte("1")}},
	} {
		t.Run(name, func(t *testing.T) {
			pool := newTestPool(t, Config{Workers: 1})
			call := script(t, "stuck", stuckSource).with(`{"stuck":true}`)
			call.Outbound = newGate()
			outcome := start(t.Context(), pool, call)
			var w *process
			eventually(t, pool, func(Stats) bool {
				pool.mutex.Lock()
				defer pool.mutex.Unlock()
				w = pool.workers[0]
				return len(w.turns) > 0 && w.turns[0].kind == startTurn
			})

			// While the mutex is held, the watchdog is ahead of the reader.
			pool.mutex.Lock()
			a := w.turns[0].attempt
			if name == "loading" {
				a.startedAt, w.turns = time.Time{}, slices.Insert(w.turns, 0, turn{kind: loadTurn, attempt: a})
			}
			w.allowance = -1 << 40
			killed := pool.checkMemory(w)
			for _, message := range unread {
				if err := pool.handle(w, message, time.Now()); err != nil {
					t.Error(err)
				}
			}
			if !killed || a.outbound != nil {
				t.Errorf("killed: %t; a request went out: %t", killed, a.outbound != nil)
			}
			pool.mutex.Unlock()

			result := <-outcome
			wantFailure(t, result, guest.MemoryLimit, "128 MiB")
			if !slices.Equal(result.Logs, []guest.LogLine{line}) {
				t.Errorf("got logs %v", result.Logs)
			}
		})
	}
}
