package execution

import (
	"context"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/wake"
)

// subject returns the request through which a limit covers an Execution, if it does.
type subject func(*v1alpha1.Execution) (reconcile.Request, bool)

// onArrival enqueues an Execution's request, after a delay, when a limit comes to cover it.
func (s subject) onArrival(delay time.Duration) handler.EventHandler {
	return handler.Funcs{
		CreateFunc: func(_ context.Context, e event.CreateEvent, queue wake.Queue) {
			if request, covered := s(e.Object.(*v1alpha1.Execution)); covered {
				queue.AddAfter(request, delay)
			}
		},
		UpdateFunc: func(_ context.Context, e event.UpdateEvent, queue wake.Queue) {
			if request, covered := s(e.ObjectNew.(*v1alpha1.Execution)); covered {
				queue.AddAfter(request, delay)
			}
		},
	}
}

// onPolicy enqueues a namespace's requests when its Tenant's spec.executions changes.
func (s subject) onPolicy(cache client.Reader) handler.EventHandler {
	enqueue := func(ctx context.Context, tenant client.Object, queue wake.Queue) {
		var list v1alpha1.ExecutionList
		wake.Matching(ctx, cache, &list, client.InNamespace(tenant.GetName()))
		for i := range list.Items {
			if request, covered := s(&list.Items[i]); covered {
				queue.Add(request)
			}
		}
	}
	return handler.Funcs{
		CreateFunc: func(ctx context.Context, e event.CreateEvent, queue wake.Queue) { enqueue(ctx, e.Object, queue) },
		DeleteFunc: func(ctx context.Context, e event.DeleteEvent, queue wake.Queue) { enqueue(ctx, e.Object, queue) },
		UpdateFunc: func(ctx context.Context, e event.UpdateEvent, queue wake.Queue) {
			before, after := e.ObjectOld.(*v1alpha1.Tenant), e.ObjectNew.(*v1alpha1.Tenant)
			if !equality.Semantic.DeepEqual(before.Spec.Executions, after.Spec.Executions) {
				enqueue(ctx, after, queue)
			}
		},
	}
}
