// Package runners keeps a runner going for a namespace: as a Deployment in a
// cluster, or inside the manager in local mode.
package runners

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

// Host is where runners run.
type Host interface {
	// Ensure starts or updates a runner, without waiting for it.
	Ensure(ctx context.Context, spec Spec) error
	// Remove ends a namespace's runner, if it has one.
	Remove(ctx context.Context, namespace string) error
	// State tells how a runner is doing, measured against spec.
	State(ctx context.Context, spec Spec) (State, error)
	// Lost reports whether the process that an Execution's status.runner names has ended.
	Lost(ctx context.Context, namespace, runner string) (bool, error)
	// Changes returns sources that fire when a namespace's runner changes.
	Changes(requests Requests) []source.Source
}

// Requests says what to reconcile when a namespace's runner changes.
type Requests = func(ctx context.Context, namespace string) []reconcile.Request

// Spec is what a runner must provide.
type Spec struct {
	Namespace string
	// Tenant comes from Policy.
	Tenant v1alpha1.TenantSpec
	// Secrets are the names of those that it may read, sorted.
	Secrets []string
}

// State is how a runner is doing.
type State struct {
	// URL is the base of its routes, or "" while that is unknown.
	URL string
	// Replicas counts its processes. Calls are taken while any is ready.
	Replicas v1alpha1.RunnerStatus
	// Verdict is Ready when every process that takes calls follows the Spec.
	Verdict conditions.Verdict
}

var upToDate = conditions.Ready(v1alpha1.ReasonValid, "The runner takes calls")

const starting = "it is starting"

func waiting(why string) conditions.Verdict {
	return conditions.Reconciling(v1alpha1.ReasonRunnerNotReady, "Waiting for the runner: "+why)
}

// Policy returns the spec of a namespace's Tenant, or the defaults if it has none.
func Policy(ctx context.Context, cache client.Reader, namespace string) (v1alpha1.TenantSpec, error) {
	var tenant v1alpha1.Tenant
	if err := cache.Get(ctx, client.ObjectKey{Name: namespace}, &tenant); client.IgnoreNotFound(err) != nil {
		return v1alpha1.TenantSpec{}, fmt.Errorf("reading the Tenant: %w", err)
	}
	return withDefaults(tenant.Spec), nil
}

func withDefaults(spec v1alpha1.TenantSpec) v1alpha1.TenantSpec {
	if spec.Limits.MaxTimeout == nil {
		spec.Limits.MaxTimeout = &metav1.Duration{Duration: names.DefaultMaxTimeout}
	}
	if spec.Limits.MaxMemory == nil {
		spec.Limits.MaxMemory = resource.NewQuantity(names.DefaultMaxMemoryBytes, resource.BinarySI)
	}
	spec.Runner.Replicas = cmp.Or(spec.Runner.Replicas, new(int32(1)))
	kept := &spec.Executions
	kept.TTLSecondsAfterFinished = cmp.Or(kept.TTLSecondsAfterFinished, new(int32(names.DefaultExecutionTTLSeconds)))
	kept.HistoryLimit = cmp.Or(kept.HistoryLimit, new(int32(names.DefaultHistoryLimit)))
	kept.MaxPending = cmp.Or(kept.MaxPending, new(int32(names.DefaultMaxPending)))
	return spec
}

// faults remembers why runners could not be set up, for the statuses that wait on them.
type faults struct {
	verdicts sync.Map // by namespace
	changed  wake.Signal[string]
}

// record keeps the outcome of an attempt, and returns err.
func (f *faults) record(namespace string, err error) error {
	if err == nil {
		f.clear(namespace)
		return nil
	}
	verdict := waiting(err.Error())
	if conflict, ok := errors.AsType[*owned.ConflictError](err); ok {
		verdict = conditions.Stalled(v1alpha1.ReasonNameConflict, conflict.Error())
	} else if apierrors.IsInvalid(err) {
		verdict = conditions.Stalled(v1alpha1.ReasonInvalidSpec, "The runner is refused; correct the Tenant: "+err.Error())
	}
	// Only the first fault wakes anyone, or faults that differ would outrun the backoff.
	if _, had := f.verdicts.Swap(namespace, verdict); !had {
		f.changed.Send(namespace)
	}
	return err
}

func (f *faults) clear(namespace string) {
	if _, had := f.verdicts.LoadAndDelete(namespace); had {
		f.changed.Send(namespace)
	}
}

func (f *faults) verdict(namespace string) (conditions.Verdict, bool) {
	stored, _ := f.verdicts.Load(namespace)
	verdict, found := stored.(conditions.Verdict)
	return verdict, found
}
