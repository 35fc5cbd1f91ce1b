package catalog

import (
	"context"
	"slices"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/internal/kube"
)

// Observer hears of a change once the Catalog has it. It must not block.
type Observer interface {
	FunctionChanged(name string)
	EndpointsChanged()
}

// Follow keeps the Catalog in step with the cluster until ctx ends. It returns
// once the Catalog is full, or ctx has ended.
func (c *Catalog) Follow(ctx context.Context, client *kube.Client, observer Observer) {
	c.following.Store(true)
	reporter := &annotator{client: client}
	c.monitor = startMonitor(ctx, c, reporter)
	functions := kube.Follow(ctx, client, kube.Feed[*v1alpha1.Function]{
		Object: &v1alpha1.Function{},
		List:   &v1alpha1.FunctionList{},
		Trim:   trimFunction,
		Changed: func(function *v1alpha1.Function) {
			c.put(function)
			observer.FunctionChanged(function.Name)
		},
		Gone: func(function *v1alpha1.Function) {
			c.functions.Delete(function.Name)
			reporter.forget(function.Name)
			observer.FunctionChanged(function.Name)
		},
	})
	configs := kube.Follow(ctx, client, kube.Feed[*v1alpha1.EndpointConfig]{
		Object: &v1alpha1.EndpointConfig{},
		List:   &v1alpha1.EndpointConfigList{},
		Changed: func(config *v1alpha1.EndpointConfig) {
			c.putConfig(config)
			observer.EndpointsChanged()
		},
		Gone: func(config *v1alpha1.EndpointConfig) { c.removeConfig(config.Name) },
	})
	for _, full := range []<-chan struct{}{functions, configs} {
		select {
		case <-full:
		case <-ctx.Done():
		}
	}
}

// trimFunction keeps only what describe reads; above all, the source goes.
func trimFunction(function *v1alpha1.Function) {
	spec, status := function.Spec, function.Status
	function.Labels, function.OwnerReferences = nil, nil
	function.Spec = v1alpha1.FunctionSpec{Endpoints: spec.Endpoints, Limits: spec.Limits, Access: spec.Access}
	function.Status = v1alpha1.FunctionStatus{Phase: status.Phase, ABI: status.ABI, Artifact: status.Artifact}
	function.Status.ObservedGeneration = status.ObservedGeneration
	if i := slices.IndexFunc(status.Conditions, awaitsEndpoint); i >= 0 {
		function.Status.Conditions = status.Conditions[i : i+1]
	}
}
