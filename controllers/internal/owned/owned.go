// Package owned writes the objects that Davit makes, and no one else's.
package owned

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/names"
)

// FieldManager is the name under which the manager writes.
const FieldManager = "davit"

// annotationHash fingerprints what was last applied. Comparing fields alone
// would miss those that are no longer wanted.
const annotationHash = "davit.dev/applied-hash"

// Labels returns the labels of an object of one of Davit's components.
func Labels(component string) map[string]string {
	return map[string]string{names.LabelManagedBy: names.ManagedBy, names.LabelComponent: component}
}

// IsOurs reports whether Davit made an object, even if its labels were removed.
func IsOurs(object metav1.Object) bool {
	return object.GetLabels()[names.LabelManagedBy] == names.ManagedBy ||
		slices.ContainsFunc(object.GetManagedFields(), func(entry metav1.ManagedFieldsEntry) bool {
			return entry.Manager == FieldManager
		})
}

// Client reads from the manager's cache, which lacks other people's objects.
type Client struct {
	client.Client
	// Live reads from the API server.
	Live client.Reader
}

// Ensure applies each object that is missing or has drifted, in order.
func (c Client) Ensure(ctx context.Context, objects ...client.Object) error {
	for _, object := range objects {
		if err := c.EnsureExcept(ctx, object, nil); err != nil {
			return err
		}
	}
	return nil
}

// EnsureExcept is Ensure for one object, whose field at the path ceded, if
// any, is another controller's to set.
func (c Client) EnsureExcept(ctx context.Context, object client.Object, ceded []string) error {
	desired, err := c.manifest(object, ceded)
	if err != nil {
		return err
	}
	existing, err := c.find(ctx, object)
	if err != nil {
		return err
	}
	if existing != nil {
		if !IsOurs(existing) {
			return &ConflictError{Kind: desired.GetKind(), Name: desired.GetName()}
		}
		actual, err := c.fields(existing)
		if err != nil || covers(actual.Object, desired.Object) {
			return err
		}
	}
	if err = c.carryOver(ctx, desired, ceded); err == nil {
		err = c.restore(ctx, desired)
	}
	if err != nil {
		return fmt.Errorf("applying %s %s: %w", desired.GetKind(), desired.GetName(), err)
	}
	return nil
}

// carryOver copies a field's stored value. Leaving it out of an apply would reset it.
func (c Client) carryOver(ctx context.Context, desired *unstructured.Unstructured, path []string) error {
	if path == nil {
		return nil
	}
	live := &unstructured.Unstructured{}
	live.SetGroupVersionKind(desired.GroupVersionKind())
	if err := c.Live.Get(ctx, client.ObjectKeyFromObject(desired), live); err != nil {
		return client.IgnoreNotFound(err)
	}
	value, _, _ := unstructured.NestedFieldNoCopy(live.Object, path...)
	return unstructured.SetNestedField(desired.Object, value, path...)
}

// restore applies an object. An apply leaves what others have added, such as a
// second container, so a spec that still differs is replaced whole.
func (c Client) restore(ctx context.Context, desired *unstructured.Unstructured) error {
	result := desired.DeepCopy()
	err := c.Apply(ctx, client.ApplyConfigurationFromUnstructured(result), client.ForceOwnership)
	if err != nil || covers(result.Object["spec"], desired.Object["spec"]) {
		return err
	}
	patch, err := json.Marshal([]map[string]any{{"op": "replace", "path": "/spec", "value": desired.Object["spec"]}})
	if err != nil {
		return err
	}
	return c.Patch(ctx, result, client.RawPatch(types.JSONPatchType, patch))
}

// Remove deletes Davit's objects of these kinds and names, if there are any.
func (c Client) Remove(ctx context.Context, objects ...client.Object) error {
	for _, object := range objects {
		existing, err := c.find(ctx, object)
		if err == nil && existing != nil && IsOurs(existing) {
			err = c.Discard(ctx, existing)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Discard deletes the very object that was read, with its dependents. It spares
// a successor of the same name, which a lagging cache may not show yet.
func (c Client) Discard(ctx context.Context, object client.Object) error {
	err := c.Delete(ctx, object, client.Preconditions{UID: new(object.GetUID())},
		client.PropagationPolicy(metav1.DeletePropagationBackground))
	if err != nil && !apierrors.IsNotFound(err) && !apierrors.IsConflict(err) {
		return fmt.Errorf("deleting %s: %w", object.GetName(), err)
	}
	return nil
}

// find returns the stored object of the same kind and name, or nil.
func (c Client) find(ctx context.Context, like client.Object) (client.Object, error) {
	kind, err := c.GroupVersionKindFor(like)
	if err != nil {
		return nil, err
	}
	blank, err := c.Scheme().New(kind)
	if err != nil {
		return nil, err
	}
	existing := blank.(client.Object)
	found, err := c.Lookup(ctx, client.ObjectKeyFromObject(like), existing)
	if !found {
		return nil, err
	}
	return existing, nil
}

// Lookup reads an object from the cache, and asks the API server before it
// reports that there is none.
func (c Client) Lookup(ctx context.Context, key client.ObjectKey, into client.Object) (found bool, err error) {
	if err = c.Get(ctx, key, into); apierrors.IsNotFound(err) {
		err = c.Live.Get(ctx, key, into)
	}
	if client.IgnoreNotFound(err) != nil {
		return false, fmt.Errorf("reading %s: %w", key.Name, err)
	}
	return err == nil, nil
}

// manifest returns what to apply for an object.
func (c Client) manifest(object client.Object, ceded []string) (*unstructured.Unstructured, error) {
	manifest, err := c.fields(object)
	if err != nil {
		return nil, err
	}
	if ceded != nil {
		unstructured.RemoveNestedField(manifest.Object, ceded...)
	}
	return manifest, unstructured.SetNestedField(manifest.Object, Hash(manifest.Object),
		"metadata", "annotations", annotationHash)
}

// fields returns an object's kind and fields, without its status.
func (c Client) fields(object client.Object) (*unstructured.Unstructured, error) {
	kind, err := c.GroupVersionKindFor(object)
	if err != nil {
		return nil, err
	}
	content, err := runtime.DefaultUnstructuredConverter.ToUnstructured(object)
	if err != nil {
		return nil, fmt.Errorf("converting %s %s: %w", kind.Kind, object.GetName(), err)
	}
	delete(content, "status")
	fields := &unstructured.Unstructured{Object: content}
	fields.SetGroupVersionKind(kind)
	return fields, nil
}
