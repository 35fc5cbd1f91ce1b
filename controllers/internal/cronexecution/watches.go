package cronexecution

import (
	"context"
	"errors"

	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/wake"
)

const (
	ownerIndex    = "cronExecution"
	functionIndex = "function"
)

// Register adds the reconciler to a manager.
func (r *Reconciler) Register(ctx context.Context, manager ctrl.Manager, controller *builder.Builder) error {
	indexer := manager.GetFieldIndexer()
	if err := errors.Join(
		indexer.IndexField(ctx, &v1alpha1.Execution{}, ownerIndex, func(execution client.Object) []string {
			if owner := ownerOf(execution); owner != nil {
				return []string{owner.Name}
			}
			return nil
		}),
		indexer.IndexField(ctx, &v1alpha1.CronExecution{}, functionIndex, func(cron client.Object) []string {
			return []string{cron.(*v1alpha1.CronExecution).Spec.Template.FunctionRef.Name}
		}),
	); err != nil {
		return err
	}
	itsOwner := func(_ context.Context, execution client.Object) []reconcile.Request {
		if owner := ownerOf(execution); owner != nil {
			return []reconcile.Request{wake.Request(execution.GetNamespace(), owner.Name)}
		}
		return nil
	}
	callers := wake.Referrers(r.Client, &v1alpha1.CronExecutionList{}, functionIndex)
	return controller.For(&v1alpha1.CronExecution{}).
		Watches(&v1alpha1.Execution{}, handler.EnqueueRequestsFromMapFunc(itsOwner)).
		Watches(&v1alpha1.Function{}, handler.EnqueueRequestsFromMapFunc(callers), builder.WithPredicates(wake.ComesOrGoes)).
		Complete(owned.UntilNamespaceEnds(r))
}
