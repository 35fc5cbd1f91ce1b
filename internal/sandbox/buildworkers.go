package sandbox

import (
	"context"
	"sync"
	"time"

	"davit.dev/davit/internal/sandbox/buildworker"
	"davit.dev/davit/internal/sandbox/child"
)

const (
	maxBuilds = 2
	// parkingTime is how long a build worker waits for its tenant's next build.
	parkingTime = 5 * time.Second
)

type tenantKey struct{}

// ForTenant returns a context whose builds may follow each other in one worker,
// which is far quicker than starting one for each. Other builds never share.
func ForTenant(ctx context.Context, tenant string) context.Context {
	return context.WithValue(ctx, tenantKey{}, tenant)
}

// berth says which builds a parked worker may take.
type berth struct {
	tenant     string
	frameBytes int
}

func berthFor(ctx context.Context, limits buildLimits) berth {
	tenant, _ := ctx.Value(tenantKey{}).(string)
	return berth{tenant: tenant, frameBytes: limits.outputBytes}
}

type parkedWorker struct {
	berth
	expiry *time.Timer
}

var parked = struct {
	sync.Mutex
	workers map[*child.Process]parkedWorker
}{workers: map[*child.Process]parkedWorker{}}

// worker returns a parked worker, or else a new one.
func (b berth) worker() (*child.Process, error) {
	if process := b.unpark(); process != nil {
		return process, nil
	}
	return buildworker.Role.Start(b.frameBytes)
}

func (b berth) unpark() *child.Process {
	parked.Lock()
	defer parked.Unlock()
	for process, waiting := range parked.workers {
		if waiting.berth == b && waiting.expiry.Stop() {
			delete(parked.workers, process)
			return process
		}
	}
	return nil
}

// park reports whether it kept a worker whose build went well.
func (b berth) park(process *child.Process) bool {
	parked.Lock()
	defer parked.Unlock()
	if b.tenant == "" || len(parked.workers) >= maxBuilds || process.Growth() > slackBytes {
		return false
	}
	parked.workers[process] = parkedWorker{b, time.AfterFunc(parkingTime, func() {
		process.Wait()
		parked.Lock()
		defer parked.Unlock()
		delete(parked.workers, process)
	})}
	return true
}
