package execution

import (
	"cmp"
	"context"
	"time"

	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/cronexecution"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
)

// maxTimer bounds the memory of timers, which outlive Executions that are pruned first.
const maxTimer = 5 * time.Minute

// Expiry deletes each finished Execution when its time to live is over.
type Expiry struct {
	Client owned.Client
	Now    func() time.Time
}

func mortal(execution *v1alpha1.Execution) (reconcile.Request, bool) {
	return wake.Request(execution.Namespace, execution.Name),
		execution.Status.Phase.Finished() && (isGenerated(execution) || execution.Spec.TTLSecondsAfterFinished != nil)
}

// Register adds the reconciler to a manager.
func (r *Expiry) Register(_ context.Context, _ ctrl.Manager, controller *builder.Builder) error {
	return controller.Named("execution-expiry").
		Watches(&v1alpha1.Execution{}, subject(mortal).onArrival(0)).
		Watches(&v1alpha1.Tenant{}, subject(mortal).onPolicy(r.Client)).
		Complete(r)
}

// Reconcile deletes an Execution, or comes back when that is due.
func (r *Expiry) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	execution := &v1alpha1.Execution{}
	if err := r.Client.Get(ctx, request.NamespacedName, execution, client.UnsafeDisableDeepCopy); err != nil {
		return reconcile.Result{}, client.IgnoreNotFound(err)
	}
	policy, err := runners.Policy(ctx, r.Client, execution.Namespace)
	if _, expires := mortal(execution); err != nil || !expires {
		return reconcile.Result{}, err
	}
	seconds := cmp.Or(execution.Spec.TTLSecondsAfterFinished, policy.Executions.TTLSecondsAfterFinished)
	if left := finishedAt(execution).Add(time.Duration(*seconds) * time.Second).Sub(r.Now()); left > 0 {
		return reconcile.Result{RequeueAfter: min(left, maxTimer)}, nil
	}
	again, err := cronexecution.WouldRunAgain(ctx, r.Client, execution)
	if err != nil {
		return reconcile.Result{}, err
	}
	if again {
		return reconcile.Result{RequeueAfter: settle}, nil
	}
	return reconcile.Result{}, r.Client.Discard(ctx, execution)
}
