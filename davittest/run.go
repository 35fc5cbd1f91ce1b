package davittest

import (
	"context"
	"fmt"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/rand"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
)

// RunError is a run that failed.
type RunError struct {
	// Reason is that of the Execution's status.error, such as GuestError, Timeout or EgressDenied.
	Reason string
	// Message says what happened.
	Message string
}

func (e *RunError) Error() string { return e.Reason + ": " + e.Message }

// Run calls a Function through an Execution. input and output are JSON text; an
// empty input passes no argument. If the run itself fails, the error is a
// *[RunError].
//
// The Function must exist, but may still be building. Run waits until ctx ends,
// or for two minutes if ctx has no deadline.
func (d *Davit) Run(ctx context.Context, namespace, function, input string) (output string, err error) {
	status, err := d.execute(ctx, client.ObjectKey{Namespace: namespace, Name: function}, input)
	switch {
	case err != nil:
		return "", fmt.Errorf("running %s: %w", function, err)
	case status.Error != nil:
		return "", &RunError{Reason: status.Error.Reason, Message: status.Error.Message}
	case status.OutputJSON != "":
		return status.OutputJSON, nil
	case status.Output != nil:
		return string(status.Output.Raw), nil
	}
	return "null", nil
}

func (d *Davit) execute(ctx context.Context, function client.ObjectKey, input string) (*v1alpha1.ExecutionStatus, error) {
	// An Execution would wait ten minutes for a misspelt name.
	if err := d.client.Get(ctx, function, &v1alpha1.Function{}); err != nil {
		return nil, err
	}
	execution := &v1alpha1.Execution{
		// Not generateName, or a Tenant's history limit could prune the result before it is read.
		ObjectMeta: metav1.ObjectMeta{Namespace: function.Namespace, Name: "run-" + rand.String(12)},
		Spec:       v1alpha1.ExecutionSpec{FunctionRef: v1alpha1.LocalReference{Name: function.Name}, InputJSON: input},
	}
	if err := d.client.Create(ctx, execution); err != nil {
		return nil, err
	}
	key := client.ObjectKeyFromObject(execution)
	if _, err := d.settle(ctx, "Execution", key); err != nil {
		return nil, err
	}
	return &execution.Status, d.client.Get(ctx, key, execution)
}
