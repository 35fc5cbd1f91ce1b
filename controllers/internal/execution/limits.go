package execution

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
)

const (
	// settle is how long events gather before a limit is checked, so that the
	// number of checks does not follow the number of Executions.
	settle = 3 * time.Second
	// concurrentWrites lets a limit keep up with callers who write in parallel.
	concurrentWrites = 16
)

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
