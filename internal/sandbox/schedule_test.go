package sandbox

import (
	"context"
	"strconv"
	"sync"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

// oneWorkerBudget has room for a single busy worker with the default limits.
const oneWorkerBudget = 256 << 20

func TestAFunctionThatFillsItsQueueStarvesNoOther(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, QueueShare: 3, QueueCapacity: 4})
	stuck := script(t, "stuck", stuckSource).with(`{"stuck":true}`)
	for i := range 5 {
		start(t.Context(), pool, stuck)
		eventually(t, pool, func(s Stats) bool { return s.Running == min(i+1, 2) && s.Running+s.Queued == i+1 })
	}
	wantFailure(t, pool.Run(t.Context(), stuck), guest.QueueFull, "full")
	stuck.QueueWait = 20 * time.Millisecond
	wantFailure(t, pool.Run(t.Context(), stuck), guest.QueueTimeout, "20ms")

	echo := script(t, "echo", echoSource)
	for i := range 50 {
		wantOutput(t, pool.Run(t.Context(), echo.with(strconv.Itoa(i))), strconv.Itoa(i))
	}
}

func TestCallsBehindAStuckOneMoveElsewhere(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2})
	call := script(t, "mixed", stuckSource)
	var callers sync.WaitGroup
	for caller := range 16 {
		callers.Go(func() {
			for i := range 200 {
				if caller == 0 && i == 100 {
					start(t.Context(), pool, call.with(`{"stuck":true}`))
				}
				wantOutput(t, pool.Run(t.Context(), call), `"fine"`)
			}
		})
	}
	callers.Wait()
	eventually(t, pool, func(s Stats) bool { return s.Running == 1 })
}

func TestTheBudgetHoldsCallsBack(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, MemoryBudget: oneWorkerBudget})
	upstream := newGate()
	holder := start(t.Context(), pool, waiting(t, "holder", upstream).with("1"))
	<-upstream.arrived

	echo := script(t, "echo", echoSource).with("2")
	impatient := echo
	impatient.StartWithin = 50 * time.Millisecond
	wantFailure(t, pool.Run(t.Context(), impatient), guest.QueueTimeout, "no worker was free")

	patient := start(t.Context(), pool, echo)
	close(upstream.opened)
	wantOutput(t, <-holder, "1")
	wantOutput(t, <-patient, "2")

	echo.Limits.MemoryBytes = 512 << 20
	wantFailure(t, pool.Run(t.Context(), echo), guest.MemoryLimit, "256 MiB for guests")
}

func TestLongCallsLeaveRoomForBriefOnes(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, MemoryBudget: 1536 << 20})
	echo := script(t, "echo", echoSource).with("2")
	echo.StartWithin = 20 * time.Second
	for range 10 {
		wantOutput(t, pool.Run(t.Context(), echo), "2")
	}
	upstream := newGate()
	holder := waiting(t, "", upstream).with("1")
	for i := range 10 {
		holder.Function = strconv.Itoa(i)
		start(t.Context(), pool, holder)
	}
	eventually(t, pool, func(s Stats) bool { return s.Running == 7 && s.Queued == 3 })
	wantOutput(t, pool.Run(t.Context(), echo), "2")
}

type slowOutbound struct{}

func (slowOutbound) Do(_ context.Context, request guest.Request) guest.Reply {
	time.Sleep(20 * time.Millisecond)
	return guest.Reply{Status: 200, Body: request.Body}
}

func TestAStreamOfWaitingCallsGivesUpItsWorker(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, MemoryBudget: oneWorkerBudget})
	stream, echo := script(t, "stream", waitSource).with("1"), script(t, "echo", echoSource).with("2")
	stream.Outbound = slowOutbound{}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	var callers sync.WaitGroup
	for range 20 {
		callers.Go(func() {
			for ctx.Err() == nil {
				wantOutput(t, pool.Run(t.Context(), stream), "1")
			}
		})
		time.Sleep(time.Millisecond)
	}
	eventually(t, pool, func(s Stats) bool { return s.Running > 10 })
	wantOutput(t, pool.Run(ctx, echo), "2")
	stop()
	callers.Wait()
}

func TestAQuickFunctionGetsFreedMemoryBeforeSlowOnes(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, MemoryBudget: oneWorkerBudget})
	echo := script(t, "echo", echoSource).with("1")
	for range 20 {
		wantOutput(t, pool.Run(t.Context(), echo), "1")
	}
	holder, never := newGate(), newGate()
	hogs := []Call{waiting(t, "holder", holder), waiting(t, "a", never), waiting(t, "b", never)}
	for i, hog := range hogs {
		start(t.Context(), pool, hog.with("1"))
		eventually(t, pool, func(s Stats) bool { return s.Running == 1 && s.Queued == i })
	}
	quick := start(t.Context(), pool, echo)
	eventually(t, pool, func(s Stats) bool {
		pool.mutex.Lock()
		defer pool.mutex.Unlock()
		return s.Queued == 3 && pool.round.Front().Value.(*function).name == "echo"
	})
	close(holder.opened)
	wantOutput(t, <-quick, "1")
}
