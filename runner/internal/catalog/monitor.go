package catalog

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
	"k8s.io/client-go/util/workqueue"

	"davit.dev/davit/internal/artifact"
)

const (
	concurrentChecks = 4
	checkTimeout     = time.Minute
	// The pause before an artifact is checked again doubles between these.
	firstCheckDelay, lastCheckDelay = 500 * time.Millisecond, 15 * time.Second
	// These spare a registry that thousands of Functions wait for.
	rechecksPerSecond, recheckBurst = 10, 100
)

// pullState is what this runner knows of one artifact in a registry.
type pullState struct {
	// failed says that it could not be pulled, and has not been since.
	failed atomic.Bool
	// unchecked says that it is not preloaded, so only a check can show that it is missing.
	unchecked atomic.Bool
}

// loadReporter stores a Function's LoadFailure, or removes it for the zero value.
type loadReporter interface {
	report(ctx context.Context, function *Function, failure artifact.LoadFailure) error
}

// monitor keeps each Function's LoadFailure true. It checks an artifact that this runner
// failed to pull, or that anyone has reported, until the registry gives it again.
// So a report needs no owner: it outlives its runner, and any other can withdraw it.
type monitor struct {
	catalog  *Catalog
	reporter loadReporter
	queue    workqueue.TypedRateLimitingInterface[string] // of the names of Functions
}

func startMonitor(ctx context.Context, catalog *Catalog, reporter loadReporter) *monitor {
	m := &monitor{catalog, reporter, workqueue.NewTypedRateLimitingQueue(workqueue.NewTypedMaxOfRateLimiter(
		workqueue.NewTypedItemExponentialFailureRateLimiter[string](firstCheckDelay, lastCheckDelay),
		&workqueue.TypedBucketRateLimiter[string]{Limiter: rate.NewLimiter(rechecksPerSecond, recheckBurst)},
	))}
	context.AfterFunc(ctx, m.queue.ShutDown)
	for range concurrentChecks {
		go m.work(ctx)
	}
	return m
}

// changed hears of each version of a Function that the Catalog holds. m is nil without a cluster.
func (m *monitor) changed(function *Function) {
	pull := function.pull
	if m != nil && (function.reported != nil || pull != nil && (pull.failed.Load() || pull.unchecked.Load())) {
		m.queue.Add(function.Name)
	}
}

// pulled hears how a pull for a call or a preload ended. Only a change wakes the
// monitor, so failing calls do not shorten its pauses.
func (m *monitor) pulled(function string, pull *pullState, err error) {
	if failed := err != nil; m != nil && !errors.Is(err, context.Canceled) && pull.failed.Swap(failed) != failed {
		m.queue.Add(function)
	}
}

func (m *monitor) work(ctx context.Context) {
	for name, stopped := m.queue.Get(); !stopped && ctx.Err() == nil; name, stopped = m.queue.Get() {
		if function := m.catalog.Cached(name); function == nil || m.update(ctx, function) {
			m.queue.Forget(name)
		} else {
			m.queue.AddRateLimited(name)
		}
		m.queue.Done(name)
	}
}

// update checks a Function's artifact and reports what it finds. It returns whether all is well.
func (m *monitor) update(ctx context.Context, function *Function) bool {
	var found artifact.LoadFailure
	failure := m.check(ctx, function)
	if failure != nil {
		found = artifact.NewLoadFailure(function.artifact.ConfigMap, failure)
	}
	if ctx.Err() != nil || !outdates(found, function.reported) {
		return failure == nil
	}
	err := m.reporter.report(ctx, function, found)
	if err != nil && !errors.Is(err, errNotNow) {
		m.catalog.Logger.Warn("cannot report whether an artifact loads", "function", function.Name, "cause", found.Cause, "error", err)
	}
	return failure == nil && err == nil
}

// check asks the registry if there is a reason to. Code that is held in memory proves nothing to other runners.
func (m *monitor) check(ctx context.Context, function *Function) (err error) {
	pull, source := function.pull, m.catalog.source
	if pull == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	unchecked := pull.unchecked.Swap(false)
	switch reported := function.reported; {
	case pull.failed.Load(), reported != nil && reported.Record == function.artifact.ConfigMap:
		if _, err = source.Artifact(ctx, *function.artifact); err == nil {
			pull.failed.Store(false)
		}
	case unchecked:
		if err = source.FindArtifact(ctx, *function.artifact); err != nil {
			pull.failed.Store(true)
		}
	}
	return err
}

// outdates reports whether a finding must replace a report, which is nil if there is none.
// The words of a cause do not count: they may hold a port or a request's id.
func outdates(found artifact.LoadFailure, reported *artifact.LoadFailure) bool {
	if healthy := found == (artifact.LoadFailure{}); healthy || reported == nil {
		return healthy != (reported == nil)
	}
	return found.Record != reported.Record || found.Fault != reported.Fault
}
