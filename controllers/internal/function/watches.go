package function

import (
	"context"
	"errors"

	corev1 "k8s.io/api/core/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
)

const (
	sourceIndex   = "sourceConfigMap"
	endpointIndex = "endpointConfig"
)

// Register adds the reconciler to a manager.
func (r *Reconciler) Register(ctx context.Context, manager ctrl.Manager, controller *builder.Builder) error {
	indexer := manager.GetFieldIndexer()
	if err := errors.Join(
		indexer.IndexField(ctx, &v1alpha1.Function{}, sourceIndex, sourceConfigMap),
		indexer.IndexField(ctx, &v1alpha1.Function{}, endpointIndex, endpointConfigs),
		indexer.IndexField(ctx, &v1alpha1.Function{}, reasonIndex, reason),
		indexer.IndexField(ctx, &v1alpha1.Function{}, originSecretIndex, originSecret),
		indexer.IndexField(ctx, &v1alpha1.Function{}, pullSecretIndex, PullSecrets),
	); err != nil {
		return err
	}
	referrers := func(index string) handler.EventHandler {
		return handler.EnqueueRequestsFromMapFunc(wake.Referrers(r.Client, &v1alpha1.FunctionList{}, index))
	}
	affected := &fanout{cache: r.Client, runners: r.Runners, seen: map[string]runners.State{}}
	controller.For(&v1alpha1.Function{}).
		WatchesRawSource(r.flights.Changes()).
		Watches(&corev1.Secret{}, handler.EnqueueRequestsFromMapFunc(r.usersOfSecret)).
		Watches(builds.ConfigMapMetadata(), handler.EnqueueRequestsFromMapFunc(builds.Owner)).
		Watches(builds.ConfigMapMetadata(), referrers(sourceIndex)).
		Watches(&v1alpha1.EndpointConfig{}, referrers(endpointIndex)).
		Watches(&v1alpha1.Tenant{}, affected.ofTenant())
	for _, changes := range append(r.Builds.Changes(), r.Runners.Changes(affected.ofRunner)...) {
		controller.WatchesRawSource(changes)
	}
	return controller.Complete(owned.UntilNamespaceEnds(r))
}

func sourceConfigMap(object client.Object) []string {
	if from := object.(*v1alpha1.Function).Spec.SourceFrom; from != nil && from.ConfigMapKeyRef != nil {
		return []string{from.ConfigMapKeyRef.Name}
	}
	return nil
}

func endpointConfigs(object client.Object) []string {
	var configs []string
	for _, binding := range object.(*v1alpha1.Function).Spec.Endpoints {
		configs = append(configs, binding.ConfigName())
	}
	return configs
}
