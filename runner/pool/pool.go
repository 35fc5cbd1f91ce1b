// Package pool runs untrusted JavaScript modules from any Go program, with no
// Kubernetes and no second binary.
//
// Each job gets a fresh realm in a jailed child process, which is the importing
// program started again. The child takes over while packages initialise, so
// main needs no hook and never runs there.
package pool

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/runner/internal/outbound"
)

// Pool is a bounded queue of jobs and the workers that run them. It is safe
// for concurrent use.
type Pool struct {
	config   Config
	workers  *sandbox.Pool
	modules  *moduleCache
	guards   *guardCache
	outbound *outbound.Service

	open  context.Context // ends at Close
	close context.CancelFunc
}

// New starts a Pool. It fails with [ErrRuntimePool] if config is invalid or a
// worker cannot start, and then leaves nothing running.
func New(config Config) (*Pool, error) {
	if err := config.validate(); err != nil {
		return nil, newError(ErrRuntimePool, err.Error())
	}
	p := &Pool{config: config.withDefaults()}
	var err error
	if p.workers, err = sandbox.NewPool(p.config.sandbox()); err != nil {
		return nil, newError(ErrRuntimePool, err.Error())
	}
	p.open, p.close = context.WithCancel(context.Background())
	p.modules = newModuleCache(sandbox.ForTenant(p.open, rand.Text()))
	transport := config.Transport
	if transport == nil {
		p.guards = newGuardCache()
		transport = p.guards
	}
	p.outbound = outbound.New(outbound.Options{
		Transport:        transport,
		Timeout:          p.config.HTTPTimeout,
		ResponseMaxBytes: p.config.ResponseMaxBytes,
		ForJobs:          true,
	})
	return p, nil
}

// Run runs a job and returns its result as JSON. If the queue is full, it waits
// for room up to Config.EnqueueTimeout. Every error is an *[Error].
func (p *Pool) Run(ctx context.Context, job Job) (json.RawMessage, error) {
	return p.run(ctx, job, p.config.EnqueueTimeout)
}

// TryRun is Run, except that a full queue is [ErrQueueFull] at once.
func (p *Pool) TryRun(ctx context.Context, job Job) (json.RawMessage, error) {
	return p.run(ctx, job, 0)
}

var errRunTimeout = errors.New("run timeout")

func (p *Pool) run(ctx context.Context, job Job, queueWait time.Duration) (json.RawMessage, error) {
	if p.open.Err() != nil {
		return nil, newError(ErrPoolClosed, "the pool is closed")
	}
	ctx, cancel := context.WithTimeoutCause(ctx, p.config.RunTimeout, errRunTimeout)
	defer cancel()
	output, err := p.call(ctx, job, queueWait)
	switch {
	case err == nil:
		return output, nil
	case err.Kind != ErrCanceled:
	case errors.Is(context.Cause(ctx), errRunTimeout):
		err = newError(ErrRunTimeout, fmt.Sprintf("the job did not end within the run timeout of %s", p.config.RunTimeout))
	default:
		err.cause = ctx.Err()
	}
	return nil, err
}

func (p *Pool) call(ctx context.Context, job Job, queueWait time.Duration) ([]byte, *Error) {
	module, err := p.modules.get(ctx, job.ModuleSource)
	if err != nil {
		return nil, err
	}
	if p.guards != nil {
		ctx = p.guards.allow(ctx, job.Config)
	}
	result := p.workers.Run(ctx, sandbox.Call{
		Function:  module.digest,
		Code:      module.code,
		Input:     append([]byte(nil), job.Arg...), // the caller may reuse Arg once Run returns
		Limits:    p.config.Limits.guest(),
		Outbound:  p.outbound.Function(job.Config).NewCall(),
		QueueWait: queueWait,
	})
	if job.Log != nil {
		for _, line := range result.Logs {
			job.Log(string(line.Level), line.Message)
		}
	}
	if result.Err != nil {
		return nil, fromGuest(result.Err)
	}
	return result.Output, nil
}

// Stats is a Pool's state at one moment.
type Stats struct {
	// Closed is true after Close.
	Closed bool
	// Queued jobs wait for a worker; there is room for QueueCapacity of them.
	Queued, QueueCapacity int
	// Running jobs are in a worker, computing or waiting for an endpoint.
	Running int
	// Workers are alive, and BusyWorkers of them hold a job. DesiredWorkers is
	// Config.Workers: an idle pool keeps up to four, and a blocked one adds more.
	Workers, BusyWorkers, DesiredWorkers int
	// Restarts counts the workers that failed within Config.RestartWindow. While
	// it is above MaxRestarts, RestartsBlocked is true and no worker starts.
	Restarts, MaxRestarts int
	RestartsBlocked       bool
}

// Stats returns at once, whatever the jobs are doing.
func (p *Pool) Stats() Stats {
	stats := p.workers.Stats()
	return Stats{
		Closed: p.open.Err() != nil,
		Queued: stats.Queued, QueueCapacity: stats.QueueCapacity, Running: stats.Running,
		Workers: stats.Workers, BusyWorkers: stats.BusyWorkers, DesiredWorkers: stats.DesiredWorkers,
		Restarts: stats.Restarts, MaxRestarts: stats.MaxRestarts, RestartsBlocked: stats.RestartsBlocked,
	}
}

// Close refuses new jobs, cancels the queued ones, lets the running ones finish,
// and ends the workers. To end a running job sooner, cancel its context.
func (p *Pool) Close() {
	p.close()
	p.workers.Drain()
	p.workers.Close()
	if p.guards != nil {
		p.guards.close()
	}
}
