// Package function reconciles Functions: it has their source built, decides
// which artifact serves, and says whether a call would succeed.
package function

import (
	"context"
	"errors"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/controllers/internal/runners"
)

// +kubebuilder:rbac:groups=davit.dev,resources=functions,verbs=get;list;watch
// +kubebuilder:rbac:groups=davit.dev,resources=functions/status,verbs=patch

// Reconciler reconciles Functions.
type Reconciler struct {
	Client   owned.Client
	Reporter report.Reporter
	Builds   builds.Host
	Records  *builds.Records
	Runners  runners.Host

	flights builds.Flights
}

// Reconcile brings a Function's status up to date.
func (r *Reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	stored := &v1alpha1.Function{}
	err := r.Client.Get(ctx, request.NamespacedName, stored)
	if apierrors.IsNotFound(err) || stored.DeletionTimestamp != nil {
		return reconcile.Result{}, r.sweep(ctx, request.NamespacedName, builds.Current{}, v1alpha1.FunctionStatus{})
	}
	if err != nil {
		return reconcile.Result{}, fmt.Errorf("reading the Function: %w", err)
	}
	policy, err := runners.Policy(ctx, r.Client, stored.Namespace)
	if err != nil {
		return reconcile.Result{}, err
	}

	function := stored.DeepCopy()
	if function.Status.ObservedGeneration != function.Generation {
		function.Status.UpdatedAt = new(metav1.Now())
	}
	build, err := r.advance(ctx, function, policy)
	if err != nil {
		return reconcile.Result{}, err
	}
	verdict, err := r.assess(ctx, function, policy, build.Verdict)
	if err != nil {
		return reconcile.Result{}, err
	}
	saved, err := r.Reporter.Save(ctx, stored, function, &function.Status.CommonStatus, verdict)
	if !saved {
		return reconcile.Result{}, err
	}
	current := builds.Current{Name: build.name, Hosted: build.hosted, Settled: settled(stored.Status, function.Status)}
	if err := errors.Join(build.err, r.sweep(ctx, request.NamespacedName, current, function.Status)); err != nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: build.Recheck}, nil
}

// sweep ends every build but the current one, and deletes the records that a
// stored status does not name. It does not count on a garbage collector,
// which local mode lacks.
func (r *Reconciler) sweep(ctx context.Context, function client.ObjectKey, current builds.Current,
	status v1alpha1.FunctionStatus,
) error {
	r.flights.Leave(function, current)
	keep := []string{current.Name}
	for _, artifact := range builds.Artifacts(status) {
		keep = append(keep, artifact.ConfigMap)
	}
	return errors.Join(r.Builds.Release(ctx, function, current), r.Records.Prune(ctx, function, keep...))
}
