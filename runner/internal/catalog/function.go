package catalog

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/metrics"
)

// Function is what a call needs of one version of a Function object.
type Function struct {
	Name   string
	UID    types.UID
	Public bool
	// Settled says that the build of the current spec is over, for good or ill,
	// and that no EndpointConfig or Secret is still to come.
	Settled bool
	// Limits are the Function's own, before the Tenant's cap them.
	Limits guest.Limits

	// Code is nil while nothing serves.
	Code   *sandbox.Code
	ABI    guest.ABI
	Digest string

	// Series is where its calls are counted.
	Series metrics.Slot

	version  string
	phase    v1alpha1.FunctionPhase
	artifact *v1alpha1.Artifact
	bindings []v1alpha1.EndpointBinding
	bound    atomic.Pointer[boundEndpoints]

	// pull is nil unless the artifact is in a registry.
	pull *pullState
	// reported is nil unless the Function has the annotation.
	reported *artifact.LoadFailure
}

// NotReady says why the Function has no code, or is nil if it has.
func (f *Function) NotReady() *guest.Error {
	switch {
	case f.Code != nil:
		return nil
	case f.phase == v1alpha1.FunctionFailed:
		return guest.Errorf(guest.FunctionNotReady, "Function %q failed to build; its status says why", f.Name)
	default:
		return guest.Errorf(guest.FunctionNotReady, "Function %q is not built yet; wait until it is Ready", f.Name)
	}
}

func awaitsEndpoint(condition metav1.Condition) bool {
	return condition.Type == v1alpha1.ConditionReconciling && condition.Reason == v1alpha1.ReasonEndpointNotReady
}

// describe keeps the cached Function's code if the artifact is the same, so
// that an edit which builds nothing loads nothing.
func (c *Catalog) describe(object *v1alpha1.Function) *Function {
	cached := c.Cached(object.Name)
	if cached != nil && cached.version != "" && cached.version == object.ResourceVersion {
		return cached
	}
	status := &object.Status
	function := &Function{
		Name:   object.Name,
		UID:    object.UID,
		Public: object.Spec.Access == v1alpha1.AccessPublic,
		Settled: status.ObservedGeneration >= object.Generation && !slices.ContainsFunc(status.Conditions, awaitsEndpoint) &&
			(status.Phase == v1alpha1.FunctionReady || status.Phase == v1alpha1.FunctionFailed),
		Limits:   limitsOf(object.Spec.Limits),
		version:  object.ResourceVersion,
		phase:    status.Phase,
		artifact: status.Artifact,
		bindings: object.Spec.Endpoints,
	}
	if _, found := object.Annotations[names.AnnotationLoadFailure]; found {
		function.reported = new(artifact.LoadFailureIn(object.Annotations))
	}
	if status.Artifact == nil {
		return function
	}
	function.ABI, function.Digest = guest.ABI(cmp.Or(status.Artifact.ABI, status.ABI)), status.Artifact.Digest
	if cached != nil && cached.ABI == function.ABI && cached.artifact != nil && *cached.artifact == *status.Artifact {
		function.Code, function.pull = cached.Code, cached.pull
	} else {
		function.Code, function.pull = c.newCode(object.Name, function.ABI, *status.Artifact)
	}
	return function
}

// newCode also returns the state of an artifact in a registry, or nil. The manager looks after those in ConfigMaps.
func (c *Catalog) newCode(function string, abi guest.ABI, stored v1alpha1.Artifact) (*sandbox.Code, *pullState) {
	fetch := func(ctx context.Context) ([]byte, error) { return c.source.Artifact(ctx, stored) }
	if stored.OCI == "" {
		return sandbox.NewCode(abi, stored.Digest, fetch), nil
	}
	pull := &pullState{}
	code := sandbox.NewCode(abi, stored.Digest, func(ctx context.Context) ([]byte, error) {
		module, err := fetch(ctx)
		c.monitor.pulled(function, pull, err)
		return module, err
	})
	pull.unchecked.Store(!c.wantPreloaded(code))
	return code, pull
}

func limitsOf(spec v1alpha1.FunctionLimits) guest.Limits {
	limits := guest.DefaultLimits()
	if spec.Timeout != nil {
		limits.Timeout = spec.Timeout.Duration
	}
	if spec.Memory != nil {
		limits.MemoryBytes = spec.Memory.Value()
	}
	limits.MaxLoopIterations = cmp.Or(spec.MaxLoopIterations, limits.MaxLoopIterations)
	limits.MaxRecursionDepth = cmp.Or(int(spec.MaxRecursionDepth), limits.MaxRecursionDepth)
	limits.MaxStackSize = cmp.Or(int(spec.MaxStackSize), limits.MaxStackSize)
	return limits
}
