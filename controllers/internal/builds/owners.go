package builds

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/names"
)

// ownerIndex lists what builds have made under the name of their Function.
const ownerIndex = "function"

func indexByOwner(ctx context.Context, indexer client.FieldIndexer, kind client.Object) error {
	return indexer.IndexField(ctx, kind, ownerIndex, func(object client.Object) []string {
		if owner := owned.ControllerOf(functionKind, object); owner != nil {
			return []string{owner.Name}
		}
		return nil
	})
}

// Owner returns a request for the Function that controls an object, if any does.
func Owner(_ context.Context, object client.Object) []reconcile.Request {
	owner := owned.ControllerOf(functionKind, object)
	if owner == nil {
		return nil
	}
	return []reconcile.Request{wake.Request(object.GetNamespace(), owner.Name)}
}

func ownedBy(function client.ObjectKey, component string) []client.ListOption {
	return []client.ListOption{
		client.InNamespace(function.Namespace),
		client.MatchingFields{ownerIndex: function.Name},
		client.MatchingLabels{names.LabelComponent: component},
	}
}

// ConfigMapMetadata returns the form in which the manager caches ConfigMaps.
// It must notice edits of any that holds a source, but keeps no content.
func ConfigMapMetadata() *metav1.PartialObjectMetadata {
	metadata := &metav1.PartialObjectMetadata{}
	metadata.SetGroupVersionKind(corev1.SchemeGroupVersion.WithKind("ConfigMap"))
	return metadata
}

func configMapsOf(ctx context.Context, cache client.Reader, function client.ObjectKey, component string,
) ([]metav1.PartialObjectMetadata, error) {
	list := &metav1.PartialObjectMetadataList{}
	list.SetGroupVersionKind(corev1.SchemeGroupVersion.WithKind("ConfigMapList"))
	if err := cache.List(ctx, list, ownedBy(function, component)...); err != nil {
		return nil, fmt.Errorf("listing the Function's ConfigMaps: %w", err)
	}
	return list.Items, nil
}
