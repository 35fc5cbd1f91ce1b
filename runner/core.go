package runner

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/outbound"
	"davit.dev/davit/runner/internal/server"
)

const (
	queueCapacity = 4096
	queueShare    = 1024
	// bodyBudget bounds the large HTTP bodies in flight. The parent holds a few
	// copies of each, which minParentShare allows for.
	bodyBudget     = 32 << 20
	minParentShare = 192 << 20
)

// core is what a runner has with a cluster and without one.
type core struct {
	logger  *slog.Logger
	guard   *egress.Guard
	pool    *sandbox.Pool
	catalog *catalog.Catalog
	caller  *call.Caller
	server  *server.Server
}

// newCore takes the words that tell users where to allow a host.
func newCore(options Options, source catalog.Source, egressRemedy string) (*core, error) {
	if options.Namespace == "" {
		return nil, errors.New("a runner needs a namespace")
	}
	c := &core{
		logger: cmp.Or(options.Logger, slog.Default()),
		guard:  egress.NewGuard(egress.Policy{}, egress.Options{Remedy: egressRemedy}),
	}
	parent, workers := splitMemory(options.MemoryLimit)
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
	transport := options.Transport
	if transport == nil {
		transport = c.guard
	}
	c.catalog = catalog.New(source, outbound.New(outbound.Options{Transport: transport}))
	c.caller = call.New(options.Namespace, c.catalog, c.pool, c.logger)
	c.server = &server.Server{Catalog: c.catalog, Caller: c.caller, Bodies: httpio.NewBodies(bodyBudget)}
	return c, nil
}

// splitMemory gives the parent process a quarter of the limit, but at least
// minParentShare and at most half. No limit gives two zeros.
func splitMemory(limit int64) (parent, workers int64) {
	parent = min(max(limit/4, minParentShare), limit/2)
	return parent, limit - parent
}

func (c *core) setTenant(tenant v1alpha1.TenantSpec) error {
	policy, err := egress.NewPolicy(tenant.Egress.Hosts, tenant.Egress.CIDRs)
	if err != nil {
		return err
	}
	c.guard.SetPolicy(policy)
	c.caller.SetTenantLimits(tenant.Limits)
	return nil
}

func (c *core) close() {
	c.pool.Close()
	c.guard.Close()
}
