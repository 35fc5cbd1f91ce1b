package execution

import (
	"context"
	"fmt"
	"slices"
	"time"

	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/sandbox/guest"
)

// burstAllowance is how long an Execution may wait beyond the limit, so that a
// burst which the runners soon work off loses nothing.
const burstAllowance = 5 * time.Second

// Backlog keeps a namespace's Pending Executions within the Tenant's
// maxPending. A request's name is the namespace's. It uses Reconciler's indexes.
type Backlog struct {
	Cache    client.Reader
	Reporter report.Reporter
	Now      func() time.Time
}

func waiting(execution *v1alpha1.Execution) (reconcile.Request, bool) {
	return wake.Request("", execution.Namespace), execution.Status.Phase == v1alpha1.ExecutionPending
}

// Register adds the reconciler to a manager.
func (r *Backlog) Register(_ context.Context, _ ctrl.Manager, controller *builder.Builder) error {
	return controller.Named("execution-backlog").
		Watches(&v1alpha1.Execution{}, subject(waiting).onArrival(settle)).
		Watches(&v1alpha1.Tenant{}, subject(waiting).onPolicy(r.Cache)).
		Complete(r)
}

// Reconcile fails the newest of a namespace's Pending Executions.
func (r *Backlog) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	policy, err := runners.Policy(ctx, r.Cache, request.Name)
	if err != nil {
		return reconcile.Result{}, err
	}
	pending, err := indexed(ctx, r.Cache, request.Name, phaseIndex, string(v1alpha1.ExecutionPending))
	if err != nil {
		return reconcile.Result{}, err
	}
	limit := *policy.Executions.MaxPending
	return enforce(pending, limit, r.Now(), overflow,
		func(execution *v1alpha1.Execution) error { return r.refuse(ctx, execution, limit) })
}

// overflow picks the newest beyond the limit, once their allowance is over.
func overflow(pending []*v1alpha1.Execution, limit int, now time.Time) []*v1alpha1.Execution {
	slices.SortFunc(pending, byArrival)
	return slices.DeleteFunc(pending[limit:], func(execution *v1alpha1.Execution) bool {
		return now.Sub(execution.CreationTimestamp.Time) < burstAllowance
	})
}

// refuse loses to a runner's claim, since both write with the version that they read.
func (r *Backlog) refuse(ctx context.Context, stored *v1alpha1.Execution, limit int32) error {
	function := &v1alpha1.Function{}
	key := client.ObjectKey{Namespace: stored.Namespace, Name: stored.Spec.FunctionRef.Name}
	if err := r.Cache.Get(ctx, key, function, client.UnsafeDisableDeepCopy); client.IgnoreNotFound(err) != nil {
		return fmt.Errorf("reading Function %s: %w", key.Name, err)
	}
	execution := stored.DeepCopy()
	refusal := refuse(execution, function, r.Now(), guest.QueueFull, fmt.Sprintf(
		"%d Executions already wait in this namespace; create it again later, or raise executions.maxPending of the Tenant", limit))
	_, err := r.Reporter.Save(ctx, stored, execution, &execution.Status.CommonStatus, refusal.verdict)
	return err
}
