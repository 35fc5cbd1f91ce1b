// Package execution looks after the Executions that no runner can: those that
// wait for their Function, have lost their runner, or have outlived their
// Function. It also bounds how many are stored, and for how long.
package execution

import (
	"context"
	"fmt"
	"sync"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/salvage"
	"davit.dev/davit/internal/sandbox/guest"
)

// +kubebuilder:rbac:groups=davit.dev,resources=executions,verbs=get;list;watch;delete
// +kubebuilder:rbac:groups=davit.dev,resources=executions/status,verbs=patch

// runnerRecheck catches a runner whose node went silent, which no event tells.
const runnerRecheck = time.Minute

// Reconciler reconciles Executions.
type Reconciler struct {
	Client   owned.Client
	Reporter report.Reporter
	Runners  runners.Host
	Now      func() time.Time

	// bereaved holds the UID, by key, of each Execution whose Function was
	// deleted before its status could name that Function.
	bereaved sync.Map
}

// Reconcile deletes, fails or requeues an Execution if that is due.
func (r *Reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	stored := &v1alpha1.Execution{}
	if err := r.Client.Get(ctx, request.NamespacedName, stored); err != nil {
		r.bereaved.Delete(request.NamespacedName)
		return reconcile.Result{}, client.IgnoreNotFound(err)
	}
	function, err := r.functionOf(ctx, stored)
	if err != nil {
		return reconcile.Result{}, err
	}
	if r.outlived(stored, function) {
		return reconcile.Result{}, r.Client.Discard(ctx, stored)
	}

	execution := stored.DeepCopy()
	next, err := r.decide(ctx, execution, function)
	if err == nil && next.verdict != (conditions.Verdict{}) {
		_, err = r.Reporter.Save(ctx, stored, execution, &execution.Status.CommonStatus, next.verdict)
	}
	if err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: next.recheck}, nil
}

// decide returns the step that is due, and puts what it changes in the Execution's status.
func (r *Reconciler) decide(ctx context.Context, execution *v1alpha1.Execution, function *v1alpha1.Function) (step, error) {
	if execution.Status.Phase.Finished() {
		return step{}, nil
	}
	if execution.Status.Phase != v1alpha1.ExecutionRunning {
		if fault := salvage.Fault(execution); fault != "" {
			return refuse(execution, function, r.Now(), guest.InvalidInput, fault), nil
		}
		return await(execution, function, r.Now()), nil
	}
	lost, err := r.Runners.Lost(ctx, execution.Namespace, execution.Status.Runner)
	if err != nil || !lost {
		return step{recheck: runnerRecheck}, err
	}
	return recoverLost(execution, r.Now()), nil
}

// functionOf returns an Execution's Function, read-only, or nil. A runner may
// see a new Function before this cache does, so a mismatch is checked live.
func (r *Reconciler) functionOf(ctx context.Context, execution *v1alpha1.Execution) (*v1alpha1.Function, error) {
	key := client.ObjectKey{Namespace: execution.Namespace, Name: execution.Spec.FunctionRef.Name}
	function := &v1alpha1.Function{}
	err := r.Client.Get(ctx, key, function, client.UnsafeDisableDeepCopy)
	if bound := execution.Status.FunctionUID; bound != "" && bound != function.UID {
		function = &v1alpha1.Function{}
		err = r.Client.Live.Get(ctx, key, function)
	}
	if apierrors.IsNotFound(err) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("reading Function %s: %w", key.Name, err)
	}
	return function, nil
}

// outlived reports whether an Execution belonged to a Function that is gone.
func (r *Reconciler) outlived(execution *v1alpha1.Execution, function *v1alpha1.Function) bool {
	if bound := execution.Status.FunctionUID; bound != "" {
		return function == nil || function.UID != bound
	}
	uid, _ := r.bereaved.Load(client.ObjectKeyFromObject(execution))
	return function == nil && uid == execution.UID
}
