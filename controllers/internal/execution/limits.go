package execution

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/wake"
)

const (
	// settle is how long events gather before a limit is checked, so that the
	// number of checks does not follow the number of Executions.
	settle = 3 * time.Second
	// concurrentWrites lets a limit keep up with callers who write in parallel.
	concurrentWrites = 16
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

// isGenerated reports whether an Execution can go without a GitOps tool
// creating it again, and so running it again.
func isGenerated(execution *v1alpha1.Execution) bool { return execution.GenerateName != "" }

func finishedAt(execution *v1alpha1.Execution) time.Time {
	if at := execution.Status.CompletedAt; at != nil {
		return at.Time
	}
	return execution.CreationTimestamp.Time
}

// indexed returns the cached Executions that an index lists under a value, read-only.
func indexed(ctx context.Context, cache client.Reader, namespace, index, value string) ([]*v1alpha1.Execution, error) {
	var list v1alpha1.ExecutionList
	err := cache.List(ctx, &list, client.InNamespace(namespace), client.MatchingFields{index: value}, client.UnsafeDisableDeepCopy)
	if err != nil {
		return nil, fmt.Errorf("listing Executions: %w", err)
	}
	executions := make([]*v1alpha1.Execution, len(list.Items))
	for i := range list.Items {
		executions[i] = &list.Items[i]
	}
	return executions, nil
}

// enforce evicts the Executions that pick chooses if there are more than the
// limit, and comes back while any surplus is left.
func enforce(executions []*v1alpha1.Execution, limit int32, now time.Time,
	pick func([]*v1alpha1.Execution, int, time.Time) []*v1alpha1.Execution, evict func(*v1alpha1.Execution) error,
) (reconcile.Result, error) {
	if len(executions) <= int(limit) {
		return reconcile.Result{}, nil
	}
	var writes errgroup.Group
	writes.SetLimit(concurrentWrites)
	for _, execution := range pick(executions, int(limit), now) {
		writes.Go(func() error { return evict(execution) })
	}
	if err := writes.Wait(); err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: settle}, nil
}

// byArrival orders Executions as they were created, which is known to the second.
func byArrival(a, b *v1alpha1.Execution) int {
	return cmp.Or(a.CreationTimestamp.Compare(b.CreationTimestamp.Time), cmp.Compare(a.Name, b.Name))
}
