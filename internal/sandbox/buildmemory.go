package sandbox

import (
	"context"
	"math"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"davit.dev/davit/internal/cgroup"
	"davit.dev/davit/internal/sandbox/child"
)

const (
	// parkedBytes is the most that parked build workers use.
	parkedBytes = maxBuilds * (baseBytes + slackBytes)
	// minBuildBytes is enough for a small script, however small the container.
	minBuildBytes = 32 << 20
)

// buildBudget bounds the builds of a process, in number and in memory. The
// kernel may kill a whole container for one build's memory, so they must fit.
type buildBudget struct {
	bytes         int64
	slots, memory *semaphore.Weighted
}

var buildRoom = sync.OnceValue(func() *buildBudget { return newBuildBudget(cgroup.Own().Limit) })

// newBuildBudget takes the container's memory limit, or zero for none.
func newBuildBudget(containerBytes int64) *buildBudget {
	bytes := int64(math.MaxInt64)
	if containerBytes > 0 {
		_, workers := SplitMemory(containerBytes)
		bytes = max(workers-parkedBytes, baseBytes+minBuildBytes)
	}
	return &buildBudget{bytes: bytes, slots: semaphore.NewWeighted(maxBuilds), memory: semaphore.NewWeighted(bytes)}
}

// fit lowers a build's memory limit to what it could ever get.
func (b *buildBudget) fit(bytes int64) int64 {
	return min(bytes, b.bytes-baseBytes)
}

// enter waits until a build with a limit that fits may run.
func (b *buildBudget) enter(ctx context.Context, bytes int64) (leave func(), err error) {
	if err := b.slots.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	if err := b.memory.Acquire(ctx, baseBytes+bytes); err != nil {
		b.slots.Release(1)
		return nil, err
	}
	return func() {
		b.memory.Release(baseBytes + bytes)
		b.slots.Release(1)
	}, nil
}

// watchMemory kills a build worker that grows past its limit, until stop
// reports whether it did.
func watchMemory(process *child.Process, bytes int64) (stop func() bool) {
	stopped, killed := make(chan struct{}), make(chan bool, 1)
	go func() {
		defer close(killed)
		for ticks := time.Tick(busyTick); process.Growth() <= bytes+uncountedBytes; {
			select {
			case <-ticks:
			case <-stopped:
				return
			}
		}
		process.Kill()
		killed <- true
	}()
	return func() bool {
		close(stopped)
		return <-killed
	}
}
