package controllers

import (
	"context"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/internal/names"
)

// stoppableCache stops waiting for its first sync when the manager is told to
// stop. controller-runtime would spin for as long as a list keeps failing.
// Controllers wait for their own informers, so none starts on an empty cache.
type stoppableCache struct {
	cache.Cache
	running context.Context
}

func newCache(running context.Context) cache.NewCacheFunc {
	return func(config *rest.Config, options cache.Options) (cache.Cache, error) {
		inner, err := cache.New(config, options)
		return stoppableCache{inner, running}, err
	}
}

func (c stoppableCache) WaitForCacheSync(ctx context.Context) bool {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(c.running, cancel)()
	return c.Cache.WaitForCacheSync(ctx) || c.running.Err() != nil
}

// cacheOptions keep other people's objects, and all bulk, out of the manager's memory.
func cacheOptions() cache.Options {
	byObject := map[client.Object]cache.ByObject{
		&corev1.Secret{}:             {Label: labels.SelectorFromSet(labels.Set{names.LabelCredential: "true"})},
		&discoveryv1.EndpointSlice{}: pods.APIServerEndpoints(),
	}
	for _, kind := range append(runners.ClusterKinds(), &batchv1.Job{}) {
		byObject[kind] = cache.ByObject{Label: labels.SelectorFromSet(labels.Set{names.LabelManagedBy: names.ManagedBy})}
	}
	return cache.Options{ByObject: byObject, DefaultTransform: trim, NewInformer: newInformer}
}

func trim(item any) (any, error) {
	if object, ok := item.(client.Object); ok {
		dropBulk(object)
	}
	return item, nil
}

// dropBulk drops what no reconciler reads before an object is cached. Statuses
// are written as patches, so what is dropped here stays as it is stored.
func dropBulk(object client.Object) {
	object.SetManagedFields(nil)
	if !owned.IsOurs(object) {
		// kubectl keeps a copy of the whole object in an annotation.
		object.SetAnnotations(names.OnlyFaults(object.GetAnnotations()))
	}
	switch object := object.(type) {
	case *metav1.PartialObjectMetadata:
		if !owned.IsOurs(object) {
			object.Labels = nil
		}
	case *corev1.Secret:
		object.Annotations = nil
		for key := range object.Data {
			object.Data[key] = nil
		}
	case *v1alpha1.Execution:
		object.Spec.Input, object.Spec.InputJSON, object.Spec.HTTP = nil, "", nil
		object.Status.Output, object.Status.OutputJSON, object.Status.Logs = nil, "", nil
	}
}
