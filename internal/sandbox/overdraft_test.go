package sandbox

import (
	"slices"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

func TestWhichOverdraftsAreTolerated(t *testing.T) {
	const allowance, mib = 160 << 20, 1 << 20
	began := time.Unix(1e9, 0)
	for name, test := range map[string]struct {
		first, then, free int64
		after             time.Duration
		want              bool
	}{
		"none":                    {168 * mib, 168 * mib, -1, time.Hour, true},
		"brief":                   {200 * mib, 200 * mib, 0, overdraftTime / 2, true},
		"new in an old worker":    {100 * mib, 200 * mib, 0, time.Hour, true},
		"paid back":               {200 * mib, 100 * mib, 0, time.Hour, true},
		"lasting":                 {200 * mib, 170 * mib, 0, overdraftTime, false},
		"past the budget":         {100 * mib, 170 * mib, -1, 0, false},
		"more than garbage makes": {100 * mib, 330 * mib, 1 << 40, 0, false},
	} {
		var o overdraft
		o.update(test.first, allowance, began)
		o.update(test.then, allowance, began.Add(test.after))
		if got := o.tolerable(allowance, test.free, began.Add(test.after)); got != test.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

func TestTheSupervisorStopsAWorkerThatIgnoresItsLimit(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hoard := script(t, "hoard", `export default (mib) => {
  globalThis.held = "x".repeat(1024).repeat(mib << 10)
  return mib > 1 ? new Array(2**32-1).indexOf(1) : 1
}`)
	hoard.Limits.MemoryBytes = 1 << 20
	wantOutput(t, pool.Run(t.Context(), hoard.with("1")), "1")

	pool.mutex.Lock()
	pool.workers[0].send(&wire.Limit{Bytes: 4 << 30})
	err := pool.workers[0].child.LimitMemory(4 << 30)
	pool.mutex.Unlock()
	if err != nil {
		t.Fatal(err)
	}
	wantFailure(t, pool.Run(t.Context(), hoard.with("600")), guest.MemoryLimit, "1 MiB")
	wantOutput(t, pool.Run(t.Context(), hoard.with("1")), "1")
	if stats := pool.Stats(); stats.Restarts != 0 {
		t.Errorf("got %+v", stats)
	}
}

func TestWhatIsUnreadAtAKillShowsWhoseFaultItWas(t *testing.T) {
	line := guest.LogLine{Level: guest.LevelWarn, Message: "last words"}
	for name, test := range map[string]struct {
		unread []wire.Message
		want   guest.Reason
	}{
		"loading":   {[]wire.Message{&wire.Yield{}, &wire.Log{Line: line}}, guest.MemoryLimit},
		"computing": {[]wire.Message{&wire.Log{Line: line}}, guest.MemoryLimit},
		"waiting":   {[]wire.Message{&wire.Log{Line: line}, &wire.Request{ID: 1}, &wire.Yield{}}, guest.WorkerUnavailable},
		"returned":  {[]wire.Message{&wire.Log{Line: line}, &wire.Done{Output: []byte("1")}}, ""},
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
			killed := pool.checkMemory(w, time.Now())
			for _, message := range test.unread {
				if err := pool.handle(w, message, time.Now()); err != nil {
					t.Error(err)
				}
			}
			if !killed || a.outbound != nil {
				t.Errorf("killed: %t; a request went out: %t", killed, a.outbound != nil)
			}
			pool.mutex.Unlock()

			result := <-outcome
			if test.want == "" {
				wantOutput(t, result, "1")
			} else {
				wantFailure(t, result, test.want, "")
			}
			if !slices.Equal(result.Logs, []guest.LogLine{line}) {
				t.Errorf("got logs %v", result.Logs)
			}
		})
	}
}

func TestAWorkerThatRunsSmallCallsStaysSmall(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	churn := script(t, "churn", `export default () => "x".repeat(1024).repeat(256).length`)
	for range 200 {
		wantOutput(t, pool.Run(t.Context(), churn), "262144")
	}
	pool.mutex.Lock()
	defer pool.mutex.Unlock()
	if w := pool.workers[0]; w.outgrown(0) {
		t.Errorf("it grew by %d MiB", w.growth>>20)
	}
}
