package runner

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"k8s.io/client-go/rest"

	"davit.dev/davit/runner/internal/auth"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/executor"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/kube"
	"davit.dev/davit/runner/internal/restapi"
)

const (
	headerTimeout  = 10 * time.Second
	requestTimeout = time.Minute
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 64 << 10
	headerBudget   = 32 << 20
	// maxConnections leaves room beside a full queue.
	maxConnections = queueCapacity + 1024
	// drainMargin is what a request may take at shutdown beyond its guest's time.
	drainMargin = 20 * time.Second
	// maxDelays bounds how many times the shutdown delay a runner listens on.
	maxDelays = 3
)

// Run serves a namespace until ctx ends. It then stops claiming Executions,
// finishes the calls in flight, writes their results and returns nil.
func Run(ctx context.Context, config *rest.Config, options Options) error {
	if options.MetricsListener != nil {
		defer func() { _ = options.MetricsListener.Close() }()
	}
	if options.Listener == nil {
		return errors.New("a runner needs a listener")
	}
	defer func() { _ = options.Listener.Close() }() // a second Close, after the server's, is harmless
	if options.Name == "" {
		return errors.New("a runner needs a name")
	}
	client, err := kube.NewClient(config, options.Namespace)
	if err != nil {
		return err
	}
	core, err := newCore(options, catalog.FromCluster(client), client, "spec.egress of the Tenant")
	if err != nil {
		return err
	}
	defer core.close()
	if err := core.setTenant(options.Tenant); err != nil {
		return err
	}
	if options.MetricsListener != nil {
		stop := core.serveMetrics(options.MetricsListener)
		defer stop()
	}
	return core.run(ctx, client, options)
}

func (c *core) run(ctx context.Context, client *kube.Client, options Options) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	// A pod's status gives times in whole seconds. By claiming nothing before the
	// next one, a runner lets the manager tell it from a predecessor in the same pod.
	started := time.Now().Truncate(time.Second).Add(time.Second)
	identity := options.Name + "@" + started.UTC().Format(time.RFC3339)
	executions := executor.New(client, c.catalog, c.caller, identity, c.logger)

	// The catalog and the allowlist stay current while the runner drains, but not if it never served.
	following, stopFollowing := context.WithCancel(context.WithoutCancel(ctx))
	defer stopFollowing()
	keepFollowing := context.AfterFunc(ctx, stopFollowing)
	if c.follower != nil {
		c.follower.Start(following)
	}
	c.catalog.Follow(following, client, executions)
	if !keepFollowing() {
		return nil
	}

	go c.catalog.Preload(ctx, c.pool)

	var claiming sync.WaitGroup
	defer claiming.Wait()
	claiming.Go(func() {
		select {
		case <-time.After(time.Until(started)):
			executions.Run(ctx)
		case <-ctx.Done():
		}
	})

	c.server.Gate = auth.NewGate(client, c.logger)
	c.server.REST = restapi.New(client, c.server.Gate, c.server.Bodies, c.caller)
	c.server.Draining = ctx.Done()
	c.logger.Info("serving", "namespace", options.Namespace, "address", options.Listener.Addr().String(), "runner", identity)
	err := c.serve(ctx, options)
	stop()
	return err
}

// serve answers HTTP requests until ctx ends and the last of them is done.
func (c *core) serve(ctx context.Context, options Options) error {
	listener := httpio.NewListener(options.Listener, maxConnections, headerBudget)
	server := &http.Server{
		ConnState:         listener.Observe,
		Handler:           c.handler,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       requestTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(c.logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	if options.Ready != nil {
		options.Ready()
	}
	select {
	case err := <-failed:
		return errors.Join(fmt.Errorf("serving HTTP: %w", err), server.Close())
	case <-ctx.Done():
	}

	c.logger.Info("draining")
	c.awaitQuiet(options.ShutdownDelay)
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), c.caller.MaxTimeout()+drainMargin)
	defer cancel()
	if err := server.Shutdown(draining); err != nil {
		c.logger.Warn("cutting off requests that outlasted the drain", "error", err)
		return server.Close()
	}
	return nil
}

// awaitQuiet waits for delay, and longer while calls keep coming: they show that
// the Service still leads here, and would be lost at a closed port.
func (c *core) awaitQuiet(delay time.Duration) {
	time.Sleep(delay / 2)
	for range 2*maxDelays - 1 {
		before := c.server.LateCalls()
		time.Sleep(delay / 2)
		if c.server.LateCalls() == before {
			return
		}
	}
}
