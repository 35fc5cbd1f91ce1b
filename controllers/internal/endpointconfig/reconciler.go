// Package endpointconfig reconciles EndpointConfigs: it says whether a runner
// can use each one, and if not, why.
package endpointconfig

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/runner"
)

// +kubebuilder:rbac:groups=davit.dev,resources=endpointconfigs,verbs=get;list;watch
// +kubebuilder:rbac:groups=davit.dev,resources=endpointconfigs/status,verbs=patch
// +kubebuilder:rbac:groups="",resources=secrets,verbs=list;watch

const secretIndex = "secret"

// Reconciler reconciles EndpointConfigs.
type Reconciler struct {
	// Cache must hold no Secret that lacks the credential label.
	Cache    client.Reader
	Reporter report.Reporter
}

// Register adds the reconciler to a manager.
func (r *Reconciler) Register(ctx context.Context, manager ctrl.Manager, controller *builder.Builder) error {
	err := manager.GetFieldIndexer().IndexField(ctx, &v1alpha1.EndpointConfig{}, secretIndex,
		func(object client.Object) []string { return SecretNames(object.(*v1alpha1.EndpointConfig)) })
	if err != nil {
		return err
	}
	users := wake.Referrers(r.Cache, &v1alpha1.EndpointConfigList{}, secretIndex)
	return controller.For(&v1alpha1.EndpointConfig{}).
		Watches(&corev1.Secret{}, handler.EnqueueRequestsFromMapFunc(users)).
		Complete(r)
}

// Reconcile brings an EndpointConfig's status up to date.
func (r *Reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	stored := &v1alpha1.EndpointConfig{}
	if err := r.Cache.Get(ctx, request.NamespacedName, stored); err != nil {
		return reconcile.Result{}, client.IgnoreNotFound(err)
	}
	config := stored.DeepCopy()
	verdict, err := Judge(ctx, r.Cache, config)
	if err == nil {
		_, err = r.Reporter.Save(ctx, stored, config, &config.Status.CommonStatus, verdict)
	}
	return reconcile.Result{}, err
}

// Judge says whether a runner can use an EndpointConfig.
func Judge(ctx context.Context, cache client.Reader, config *v1alpha1.EndpointConfig) (conditions.Verdict, error) {
	if invalid := runner.ValidateEndpointConfig(&config.Spec); invalid != nil {
		return conditions.Stalled(v1alpha1.ReasonInvalidSpec, invalid.Error()), nil
	}
	for _, header := range config.Spec.SecretHeaders {
		ref := header.SecretKeyRef
		var secret corev1.Secret
		err := cache.Get(ctx, client.ObjectKey{Namespace: config.Namespace, Name: ref.Name}, &secret)
		if apierrors.IsNotFound(err) {
			// One message for both, so that it does not tell which Secrets exist.
			return conditions.Reconciling(v1alpha1.ReasonSecretUnavailable, fmt.Sprintf(
				"Secret %s does not exist or lacks the label %s=true", ref.Name, names.LabelCredential)), nil
		}
		if err != nil {
			return conditions.Verdict{}, fmt.Errorf("reading Secret %s: %w", ref.Name, err)
		}
		if _, found := secret.Data[ref.Key]; !found {
			return conditions.Reconciling(v1alpha1.ReasonSecretUnavailable, fmt.Sprintf(
				"Secret %s has no key %s; add it, or correct secretKeyRef", ref.Name, ref.Key)), nil
		}
	}
	return conditions.Ready(v1alpha1.ReasonValid, "Valid"), nil
}

// SecretNames returns the names of the Secrets that an EndpointConfig uses.
func SecretNames(config *v1alpha1.EndpointConfig) []string {
	var secrets []string
	for _, header := range config.Spec.SecretHeaders {
		secrets = append(secrets, header.SecretKeyRef.Name)
	}
	return secrets
}
