// Package tenant reconciles namespaces: each one that has a Function gets a
// runner, shaped by the Tenant of its name if there is one.
package tenant

import (
	"context"
	"errors"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/endpointconfig"
	"davit.dev/davit/controllers/internal/function"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/conditions"
)

// +kubebuilder:rbac:groups=davit.dev,resources=tenants,verbs=get;list;watch
// +kubebuilder:rbac:groups=davit.dev,resources=tenants/status,verbs=patch

// Reconciler reconciles namespaces. A request's name is the namespace's.
type Reconciler struct {
	// Cache must hold no Secret that lacks the credential label.
	Cache    client.Reader
	Reporter report.Reporter
	Builds   builds.Host
	Runners  runners.Host
}

// Register adds the reconciler to a manager.
func (r *Reconciler) Register(_ context.Context, _ ctrl.Manager, controller *builder.Builder) error {
	named := func(_ context.Context, namespace string) []reconcile.Request {
		return []reconcile.Request{wake.Request("", namespace)}
	}
	itsNamespace := handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, object client.Object) []reconcile.Request {
		return named(ctx, object.GetNamespace())
	})
	controller.For(&v1alpha1.Tenant{}).
		Watches(&v1alpha1.Function{}, firstAndLast(needs)).
		Watches(&v1alpha1.EndpointConfig{}, itsNamespace).
		Watches(&corev1.Secret{}, itsNamespace, builder.WithPredicates(wake.ComesOrGoes))
	for _, changes := range r.Runners.Changes(named) {
		controller.WatchesRawSource(changes)
	}
	return controller.Complete(owned.UntilNamespaceEnds(r))
}

// Reconcile starts, updates or removes a namespace's runner.
func (r *Reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	namespace := request.Name
	// Read first, so that its status never claims a generation that was not applied.
	tenant := &v1alpha1.Tenant{}
	if err := r.Cache.Get(ctx, request.NamespacedName, tenant); client.IgnoreNotFound(err) != nil {
		return reconcile.Result{}, fmt.Errorf("reading the Tenant: %w", err)
	}
	var functions v1alpha1.FunctionList
	if err := r.Cache.List(ctx, &functions, client.InNamespace(namespace), client.Limit(1)); err != nil {
		return reconcile.Result{}, fmt.Errorf("listing Functions: %w", err)
	}
	if len(functions.Items) == 0 {
		return reconcile.Result{}, r.vacate(ctx, namespace, tenant)
	}
	return reconcile.Result{}, r.provide(ctx, namespace, tenant)
}

// vacate removes what a namespace needed for its Functions.
func (r *Reconciler) vacate(ctx context.Context, namespace string, tenant *v1alpha1.Tenant) error {
	idle := conditions.Ready(v1alpha1.ReasonValid, "No runner is needed until the namespace has a Function")
	return errors.Join(r.Builds.Vacate(ctx, namespace), r.Runners.Remove(ctx, namespace), r.save(ctx, tenant, nil, idle))
}

// provide keeps a namespace's runner going, and reports on it even if that fails.
func (r *Reconciler) provide(ctx context.Context, namespace string, tenant *v1alpha1.Tenant) error {
	spec, err := r.runnerSpec(ctx, namespace)
	if err != nil {
		return err
	}
	failure := r.Runners.Ensure(ctx, spec)
	state, err := r.Runners.State(ctx, spec)
	if err == nil {
		if pods := state.Replicas; state.Verdict.IsReady() && pods.ReadyReplicas < pods.Replicas {
			state.Verdict.Message += fmt.Sprintf(", but only on %d of %d pods", pods.ReadyReplicas, pods.Replicas)
		}
		err = r.save(ctx, tenant, &state.Replicas, state.Verdict)
	}
	return errors.Join(failure, err)
}

// runnerSpec lets the runner read only the Secrets that are both labelled and named.
func (r *Reconciler) runnerSpec(ctx context.Context, namespace string) (runners.Spec, error) {
	var (
		configs     v1alpha1.EndpointConfigList
		credentials corev1.SecretList
	)
	policy, err := runners.Policy(ctx, r.Cache, namespace)
	err = errors.Join(err,
		r.Cache.List(ctx, &configs, client.InNamespace(namespace), client.UnsafeDisableDeepCopy),
		r.Cache.List(ctx, &credentials, client.InNamespace(namespace), client.UnsafeDisableDeepCopy))
	if err != nil {
		return runners.Spec{}, fmt.Errorf("reading what the runner needs: %w", err)
	}
	named := map[string]bool{}
	for _, config := range configs.Items {
		for _, secret := range endpointconfig.SecretNames(&config) {
			named[secret] = true
		}
	}
	spec := runners.Spec{Namespace: namespace, Tenant: policy}
	for _, secret := range credentials.Items {
		pulledWith, err := function.UsePullSecret(ctx, r.Cache, &secret)
		if err != nil {
			return runners.Spec{}, err
		}
		if named[secret.Name] || pulledWith {
			spec.Secrets = append(spec.Secrets, secret.Name)
		}
	}
	slices.Sort(spec.Secrets)
	return spec, nil
}

// save stores a Tenant's status, unless the namespace has no Tenant.
func (r *Reconciler) save(ctx context.Context, stored *v1alpha1.Tenant, runner *v1alpha1.RunnerStatus,
	verdict conditions.Verdict,
) error {
	if stored.UID == "" {
		return nil
	}
	tenant := stored.DeepCopy()
	tenant.Status.Runner = runner
	_, err := r.Reporter.Save(ctx, stored, tenant, &tenant.Status.CommonStatus, verdict)
	return err
}
