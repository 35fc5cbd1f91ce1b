// Package runners keeps a runner going for a namespace: as a Deployment in a
// cluster, or inside the manager in local mode.
package runners

import (
	"context"

	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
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
	// MemoryLimit is the least that a process has, in bytes, or 0 if none is known to have one.
	MemoryLimit int64
	// Verdict is Ready when every process that takes calls follows the Spec.
	Verdict conditions.Verdict
}

var upToDate = conditions.Ready(v1alpha1.ReasonValid, "The runner takes calls")

const starting = "it is starting"

func waiting(why string) conditions.Verdict {
	return conditions.Reconciling(v1alpha1.ReasonRunnerNotReady, "Waiting for the runner: "+why)
}
