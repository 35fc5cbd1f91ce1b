package execution

import (
	"context"
	"errors"

	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/wake"
)

const (
	functionIndex = "function"
	// pendingIndex is functionIndex for Pending Executions, so that a change of
	// a Function costs nothing for its history.
	pendingIndex = "pendingFunction"
	phaseIndex   = "phase"
)

// Register adds the reconciler to a manager.
func (r *Reconciler) Register(ctx context.Context, manager ctrl.Manager, controller *builder.Builder) error {
	index := func(name string, values func(*v1alpha1.Execution) []string) error {
		return manager.GetFieldIndexer().IndexField(ctx, &v1alpha1.Execution{}, name,
			func(object client.Object) []string { return values(object.(*v1alpha1.Execution)) })
	}
	if err := errors.Join(
		index(functionIndex, func(e *v1alpha1.Execution) []string { return []string{e.Spec.FunctionRef.Name} }),
		index(phaseIndex, func(e *v1alpha1.Execution) []string { return []string{string(e.Status.Phase)} }),
		index(pendingIndex, func(e *v1alpha1.Execution) []string {
			if e.Status.Phase != v1alpha1.ExecutionPending {
				return nil
			}
			return []string{e.Spec.FunctionRef.Name}
		}),
	); err != nil {
		return err
	}

	all := wake.Referrers(r.Client, &v1alpha1.ExecutionList{}, functionIndex)
	pending := wake.Referrers(r.Client, &v1alpha1.ExecutionList{}, pendingIndex)
	controller.For(&v1alpha1.Execution{}).Watches(&v1alpha1.Function{}, handler.Funcs{
		CreateFunc: func(ctx context.Context, e event.CreateEvent, queue wake.Queue) {
			wake.Add(queue, pending(ctx, e.Object))
		},
		UpdateFunc: func(ctx context.Context, e event.UpdateEvent, queue wake.Queue) {
			affected := pending
			if e.ObjectOld.GetUID() != e.ObjectNew.GetUID() { // Replaced while the watch was down.
				affected = all
			}
			wake.Add(queue, affected(ctx, e.ObjectNew))
		},
		DeleteFunc: func(ctx context.Context, e event.DeleteEvent, queue wake.Queue) {
			r.bereave(ctx, pending(ctx, e.Object))
			wake.Add(queue, all(ctx, e.Object))
		},
	})
	running := func(ctx context.Context, namespace string) []reconcile.Request {
		return wake.Matching(ctx, r.Client, &v1alpha1.ExecutionList{},
			client.InNamespace(namespace), client.MatchingFields{phaseIndex: string(v1alpha1.ExecutionRunning)})
	}
	for _, changes := range r.Runners.Changes(running) {
		controller.WatchesRawSource(changes)
	}
	return controller.Complete(r)
}

func (r *Reconciler) bereave(ctx context.Context, executions []reconcile.Request) {
	for _, request := range executions {
		if execution := (&v1alpha1.Execution{}); r.Client.Get(ctx, request.NamespacedName, execution) == nil {
			r.bereaved.Store(request.NamespacedName, execution.UID)
		}
	}
}
