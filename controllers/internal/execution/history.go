package execution

import (
	"cmp"
	"context"
	"slices"
	"time"

	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
)

const (
	historyIndex = "history"
	// maxReprieve is how long pruning waits for a busy Function to pause, so
	// that deletions do not compete with a burst.
	maxReprieve = time.Minute
)

// History keeps each Function's finished Executions within the Tenant's
// historyLimit. A request names the Function, which need not exist.
type History struct {
	Client owned.Client
	Now    func() time.Time
}

func prunable(execution *v1alpha1.Execution) (reconcile.Request, bool) {
	return wake.Request(execution.Namespace, execution.Spec.FunctionRef.Name),
		execution.Status.Phase.Finished() && isGenerated(execution)
}

// Register adds the reconciler to a manager.
func (r *History) Register(ctx context.Context, manager ctrl.Manager, controller *builder.Builder) error {
	err := manager.GetFieldIndexer().IndexField(ctx, &v1alpha1.Execution{}, historyIndex, func(object client.Object) []string {
		if function, covered := prunable(object.(*v1alpha1.Execution)); covered {
			return []string{function.Name}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return controller.Named("execution-history").
		Watches(&v1alpha1.Execution{}, subject(prunable).onArrival(settle)).
		Watches(&v1alpha1.Tenant{}, subject(prunable).onPolicy(r.Client)).
		Complete(r)
}

// Reconcile deletes the oldest of a Function's Executions.
func (r *History) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	policy, err := runners.Policy(ctx, r.Client, request.Namespace)
	if err != nil {
		return reconcile.Result{}, err
	}
	history, err := indexed(ctx, r.Client, request.Namespace, historyIndex, request.Name)
	if err != nil {
		return reconcile.Result{}, err
	}
	return enforce(history, *policy.Executions.HistoryLimit, r.Now(), outdated,
		func(execution *v1alpha1.Execution) error { return r.Client.Discard(ctx, execution) })
}

// outdated picks the oldest beyond the limit, but none whose caller may still
// be about to read it.
func outdated(history []*v1alpha1.Execution, limit int, now time.Time) []*v1alpha1.Execution {
	slices.SortFunc(history, func(a, b *v1alpha1.Execution) int {
		return cmp.Or(finishedAt(a).Compare(finishedAt(b)), byArrival(a, b))
	})
	fresh := func(execution *v1alpha1.Execution) bool { return now.Sub(finishedAt(execution)) < settle }
	surplus := history[:len(history)-limit]
	// The one that pushed the oldest over the limit tells for how long it has been so.
	overSince := finishedAt(history[limit])
	if fresh(history[len(history)-1]) && now.Sub(overSince) < maxReprieve {
		return nil
	}
	return slices.DeleteFunc(surplus, fresh)
}
