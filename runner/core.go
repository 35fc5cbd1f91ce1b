package runner

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/metrics"
	"davit.dev/davit/runner/internal/outbound"
	"davit.dev/davit/runner/internal/server"
	"davit.dev/davit/runner/internal/tenant"
	"davit.dev/davit/runner/internal/tracing"
)

const (
	queueCapacity = 4096
	queueShare    = 1024
	// These bound the large HTTP bodies in flight. The parent holds a few
	// copies of each request.
	requestBudget  = 48 << 20
	responseBudget = 96 << 20
)

// core is what a runner has with a cluster and without one.
type core struct {
	logger *slog.Logger
	guard  *egress.Guard
	// follower is nil unless the allowlist follows the Tenant.
	follower *tenant.Follower
	pool     *sandbox.Pool
	catalog  *catalog.Catalog
	caller   *call.Caller
	server   *server.Server
	// handler is the server, as callers reach it.
	handler http.Handler
	metrics *metrics.Metrics
	tracer  *tracing.Tracer
}

// newCore takes the words that tell users where to allow a host. tenants is nil without a cluster.
func newCore(options Options, source catalog.Source, tenants client.Reader, egressRemedy string) (*core, error) {
	if options.Namespace == "" {
		return nil, errors.New("a runner needs a namespace")
	}
	c := &core{
		logger: cmp.Or(options.Logger, slog.Default()),
		guard:  egress.NewGuard(egress.Policy{}, egress.Options{Remedy: egressRemedy, Transport: options.Transport}),
	}
	parent, workers := sandbox.SplitMemory(options.MemoryLimit)
	if parent > 0 {
		debug.SetMemoryLimit(parent)
	}
	var err error
	c.pool, err = sandbox.NewPool(sandbox.Config{
		Workers: options.Workers, MemoryBudget: workers, QueueCapacity: queueCapacity, QueueShare: queueShare, Logger: c.logger,
	})
	if err != nil {
		return nil, fmt.Errorf("starting the workers: %w", err)
	}
	transport := http.RoundTripper(c.guard)
	if options.FollowTenant && tenants != nil {
		c.follower = tenant.NewFollower(c.guard, tenants, options.Namespace, c.logger)
		transport = c.follower
	}
	c.metrics = metrics.New(c.pool.Stats, func(function string) bool { return c.catalog.Cached(function) != nil })
	c.tracer = tracing.FromEnvironment(options.Namespace, options.Name, c.logger)
	transport = c.tracer.Transport(c.metrics.Transport(transport))
	c.catalog = catalog.New(source, outbound.New(outbound.Options{Transport: transport}))
	c.catalog.Logger = c.logger
	c.caller = call.New(options.Namespace, c.catalog, c.pool, call.Observers{Logger: c.logger, Metrics: c.metrics, Tracer: c.tracer})
	c.server = &server.Server{Catalog: c.catalog, Caller: c.caller, Bodies: httpio.NewBodies(requestBudget, responseBudget)}
	c.handler = c.tracer.Handler(c.server)
	return c, nil
}

func (c *core) setTenant(spec v1alpha1.TenantSpec) error {
	policy, err := egress.NewPolicy(spec.Egress.Hosts, spec.Egress.CIDRs)
	if err != nil {
		return err
	}
	c.guard.SetPolicy(policy)
	c.caller.SetTenantLimits(spec.Limits)
	return nil
}

func (c *core) close() {
	c.pool.Close()
	c.guard.Close()
	c.tracer.Close()
}
