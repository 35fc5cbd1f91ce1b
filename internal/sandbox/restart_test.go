package sandbox

import (
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

// killFromOutside ends a worker behind the pool's back, and waits until the
// pool has noticed.
func killFromOutside(t *testing.T, pool *Pool) {
	t.Helper()
	before := pool.Stats().Restarts
	eventually(t, pool, func(Stats) bool {
		pool.mutex.Lock()
		defer pool.mutex.Unlock()
		if pool.workers[0].child == nil {
			return false
		}
		pool.workers[0].child.Kill()
		return true
	})
	eventually(t, pool, func(s Stats) bool { return s.Restarts > before })
}

func TestRestartGuard(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1, MaxRestarts: 2, RestartWindow: time.Hour})
	echo := script(t, "echo", echoSource).with("1")
	killFromOutside(t, pool)
	killFromOutside(t, pool)
	wantOutput(t, pool.Run(t.Context(), echo), "1")

	killFromOutside(t, pool)
	if stats := pool.Stats(); !stats.RestartsBlocked || stats.Workers != 0 {
		t.Errorf("got %+v", stats)
	}
	wantFailure(t, pool.Run(t.Context(), echo), guest.WorkerUnavailable, "no worker is left")

	pool.mutex.Lock()
	pool.guard.failures[0] = time.Now().Add(-time.Hour)
	pool.mutex.Unlock()
	wantOutput(t, pool.Run(t.Context(), echo), "1")
}

func TestALostWorkerFailsItsWaitingCall(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	upstream := newGate()
	result := start(t.Context(), pool, waiting(t, "waits", upstream).with("1"))
	<-upstream.arrived
	killFromOutside(t, pool)
	wantFailure(t, <-result, guest.WorkerUnavailable, "")
	if len(upstream.arrived) > 0 {
		t.Error("the call ran again")
	}
}
