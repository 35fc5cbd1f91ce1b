package remote

import (
	"context"
	"errors"
	"fmt"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/watch"

	"davit.dev/davit/api/v1alpha1"
)

// Invoke creates an Execution and returns it once it has finished. It shows
// observe each state on the way. input is JSON text, or empty.
func (n *Namespace) Invoke(ctx context.Context, function, input string, observe func(*v1alpha1.Execution)) (*v1alpha1.Execution, error) {
	// A generated name leaves the Execution to the Tenant's pruning, and leaves room for the suffix.
	prefix := strings.TrimRight(fmt.Sprintf("%.57s", function), ".-") + "-"
	execution := &v1alpha1.Execution{
		ObjectMeta: metav1.ObjectMeta{GenerateName: prefix},
		Spec:       v1alpha1.ExecutionSpec{FunctionRef: v1alpha1.LocalReference{Name: function}, InputJSON: input},
	}
	if err := n.davit.Post().Namespace(n.name).Resource("executions").Body(execution).Do(ctx).Into(execution); err != nil {
		return nil, fmt.Errorf("creating an Execution: %w", err)
	}
	observe(execution)
	err := until(ctx, n.executions(metav1.ObjectNameField, execution.Name), execution.ResourceVersion,
		func(change watch.EventType, latest *v1alpha1.Execution) (bool, error) {
			execution = latest
			observe(execution)
			if change == watch.Deleted {
				return false, errDeleted
			}
			return execution.Status.Phase.Finished(), nil
		})
	if errors.Is(err, errDeleted) {
		return nil, fmt.Errorf("the Execution %s %w", execution.Name, err)
	}
	if err != nil {
		return nil, fmt.Errorf("stopped waiting: %w\nThe Execution goes on; see kubectl get execution %s --namespace %s", err, execution.Name, n.name)
	}
	execution.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind("Execution"))
	execution.ManagedFields = nil
	return execution, nil
}

var errDeleted = errors.New("was deleted before it finished")
