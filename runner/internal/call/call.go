// Package call is the one path from a Function and its input to a result,
// whether an Execution or an HTTP request asks for it.
package call

import (
	"context"
	"sync/atomic"
	"time"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/alga"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/tenant"
)

// maxQueueTime keeps a drain short, and sends a call that is stuck behind slow
// ones back, to be tried on another replica.
const maxQueueTime = 15 * time.Second

// applyGrace is how long after an Execution the rest of its apply may arrive.
const applyGrace = time.Second

// Caller runs the Functions of one namespace.
type Caller struct {
	namespace string
	catalog   *catalog.Catalog
	pool      *sandbox.Pool
	observers Observers
	ceiling   atomic.Pointer[Ceiling]
	failures  throttle
}

// Ceiling lowers a Function's limits. A zero field lowers nothing.
type Ceiling struct {
	Timeout        time.Duration
	MemoryBytes    int64
	MaxOutputBytes int
}

// Request is one call, less its input.
type Request struct {
	Function *catalog.Function
	Ceiling  Ceiling
	// QueueWait is how long to wait for room in a full queue.
	QueueWait time.Duration
	// ID names the HTTP request that asks, if one does, for the log.
	ID RequestID
	// Execution names the Execution that asks, if one does, for the log.
	Execution string
	// TraceParent places an Execution in a trace.
	TraceParent string
}

// New returns a Caller with the default Tenant's limits.
func New(namespace string, functions *catalog.Catalog, pool *sandbox.Pool, observers Observers) *Caller {
	caller := &Caller{namespace: namespace, catalog: functions, pool: pool, observers: observers}
	caller.SetTenantLimits(v1alpha1.TenantLimits{})
	return caller
}

// SetTenantLimits caps the limits of all later calls.
func (c *Caller) SetTenantLimits(limits v1alpha1.TenantLimits) {
	ceiling := Ceiling{Timeout: names.DefaultMaxTimeout, MemoryBytes: names.DefaultMaxMemoryBytes}
	if limits.MaxTimeout != nil {
		ceiling.Timeout = limits.MaxTimeout.Duration
	}
	if limits.MaxMemory != nil {
		ceiling.MemoryBytes = limits.MaxMemory.Value()
	}
	c.ceiling.Store(&ceiling)
}

// Namespace returns the namespace of the Functions.
func (c *Caller) Namespace() string { return c.namespace }

// MaxTimeout returns how long a call can run at most.
func (c *Caller) MaxTimeout() time.Duration { return c.ceiling.Load().Timeout }

// HasRoom reports whether the queue could take another call.
func (c *Caller) HasRoom() bool {
	stats := c.pool.Stats()
	return stats.Queued < stats.QueueCapacity
}

// Run makes one call.
func (c *Caller) Run(ctx context.Context, request Request, input []byte) sandbox.Result {
	return c.observers.observe(ctx, request, func(ctx context.Context) sandbox.Result { return c.run(ctx, request, input) })
}

func (c *Caller) run(ctx context.Context, request Request, input []byte) sandbox.Result {
	function := request.Function
	if failure := function.NotReady(); failure != nil {
		return sandbox.Result{Err: failure}
	}
	outbound, err := c.catalog.Outbound(ctx, function)
	if err != nil {
		return sandbox.Result{Err: guest.Errorf(guest.FunctionNotReady, "Function %q cannot run: %v", function.Name, err)}
	}
	limits := request.Ceiling.lower(c.ceiling.Load().lower(function.Limits))
	// What an Execution needs may have been applied together with it.
	if request.Execution != "" {
		c.catalog.AwaitSecrets(ctx, function)
		ctx = tenant.WithGrace(ctx, time.Now().Add(min(applyGrace, limits.Timeout/4)))
	}
	return c.pool.Run(ctx, sandbox.Call{
		Function:    function.Name,
		Code:        function.Code,
		Input:       input,
		Limits:      limits,
		Outbound:    outbound.NewCall(),
		QueueWait:   request.QueueWait,
		StartWithin: maxQueueTime,
	})
}

// Exchange hands an HTTP request to a guest of the alga ABI. The Response
// counts only if the Result has no error.
func (c *Caller) Exchange(ctx context.Context, request Request, input alga.Request) (response alga.Response, result sandbox.Result) {
	result = c.observers.observe(ctx, request, func(ctx context.Context) sandbox.Result {
		response, result = c.exchange(ctx, request, input)
		return result
	})
	return response, result
}

func (c *Caller) exchange(ctx context.Context, request Request, input alga.Request) (alga.Response, sandbox.Result) {
	function := request.Function
	if function.Code != nil && function.ABI != guest.ABIAlga {
		return alga.Response{}, sandbox.Result{Err: guest.Errorf(guest.InvalidInput,
			"Function %q has the %s ABI, so it takes JSON input and not an HTTP request", function.Name, function.ABI)}
	}
	input.Context.TenantID, input.Context.ExtensionID = c.namespace, function.Name
	result := c.run(ctx, request, input.Encode())
	var response alga.Response
	if result.Err == nil {
		response, result.Err = alga.ParseResponse(result.Output)
		result.Logs = withWarnings(result.Logs, response.Warnings)
	}
	return response, result
}

// withWarnings adds to a call's log, within the budget that the guest has left.
func withWarnings(lines []guest.LogLine, warnings []string) []guest.LogLine {
	if len(warnings) == 0 {
		return lines
	}
	var budget guest.LogBudget
	for _, line := range lines {
		budget.Admit(line)
	}
	for _, warning := range warnings {
		if line, ok := budget.Admit(guest.LogLine{Level: guest.LevelWarn, Message: warning}); ok {
			lines = append(lines, line)
		}
	}
	return lines
}

func (c Ceiling) lower(limits guest.Limits) guest.Limits {
	limits.Timeout = atMost(limits.Timeout, c.Timeout)
	limits.MemoryBytes = atMost(limits.MemoryBytes, c.MemoryBytes)
	limits.MaxOutputBytes = atMost(limits.MaxOutputBytes, c.MaxOutputBytes)
	return limits
}

func atMost[T ~int | ~int64](value, ceiling T) T {
	if ceiling > 0 {
		return min(value, ceiling)
	}
	return value
}
