package davittest

import (
	"context"
	"errors"
	"fmt"
	"time"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
)

const (
	// patience bounds a wait whose context has no deadline. It covers the first
	// AssemblyScript build, which installs the compiler.
	patience     = 2 * time.Minute
	pollInterval = 20 * time.Millisecond
)

// settle waits until an object of Davit's is ready or has failed for good, and says which.
func (d *Davit) settle(ctx context.Context, kind string, key client.ObjectKey) (conditions.Verdict, error) {
	if _, bounded := ctx.Deadline(); !bounded {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, patience)
		defer cancel()
	}
	last := conditions.Reconciling("Pending", "Davit has not reported on it")
	for {
		verdict, err := d.verdict(ctx, kind, key)
		switch {
		case verdict.IsReady(), verdict.Type == v1alpha1.ConditionStalled:
			return verdict, nil
		case verdict.Type == v1alpha1.ConditionReconciling:
			last = verdict
		case err != nil && ctx.Err() == nil:
			return last, err
		}
		select {
		case <-d.stopped:
			return last, errors.Join(errors.New("this Davit has stopped"), d.failure)
		case <-ctx.Done():
			return last, fmt.Errorf("%w: %s: %s", ctx.Err(), last.Reason, last.Message)
		case <-time.After(pollInterval):
		}
	}
}

func (d *Davit) verdict(ctx context.Context, kind string, key client.ObjectKey) (conditions.Verdict, error) {
	var object unstructured.Unstructured
	object.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kind))
	if err := d.client.Get(ctx, key, &object); err != nil {
		return conditions.Verdict{}, err
	}
	var common struct {
		Status v1alpha1.CommonStatus `json:"status"`
	}
	err := runtime.DefaultUnstructuredConverter.FromUnstructured(object.Object, &common)
	return conditions.Get(common.Status, object.GetGeneration()), err
}
