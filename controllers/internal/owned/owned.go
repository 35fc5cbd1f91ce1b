// Package owned writes the objects that Davit makes, and no one else's.
package owned

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

// FieldManager is the name under which the manager writes.
const FieldManager = "davit"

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

	// admitted holds, by identity, the fingerprint of what admission makes of an object.
	admitted *sync.Map
	repeats  *repeats
}

// NewClient returns a Client that reads from cached and live, and writes through cached.
func NewClient(cached client.Client, live client.Reader, now func() time.Time) Client {
	return Client{Client: cached, Live: live, admitted: &sync.Map{}, repeats: newRepeats(now)}
}

// PatchStatus stores the status of after, unless the object has changed since
// before was read. A verdict that admission alters is not repeated without bound.
func (c Client) PatchStatus(ctx context.Context, before, after client.Object, verdict conditions.Verdict) error {
	write := write{identify(before), Hash([]any{before.GetUID(), before.GetGeneration(), verdict})}
	if c.repeats.tooSoon(write) {
		return errUndone
	}
	meant := statusOf(after)
	err := c.Status().Patch(ctx, after, client.MergeFromWithOptions(before, client.MergeFromWithOptimisticLock{}))
	if err == nil && len(drift("", statusOf(after), meant)) > 0 {
		c.repeats.note(write)
	}
	return err
}

func statusOf(object client.Object) any {
	content, _ := runtime.DefaultUnstructuredConverter.ToUnstructured(object) // Davit's kinds always convert.
	return content["status"]
}

// identify returns what tells an object from all others that exist.
func identify(object client.Object) string {
	return fmt.Sprintf("%T %s", object, client.ObjectKeyFromObject(object))
}

// Remove deletes Davit's objects of these kinds and names, if there are any.
func (c Client) Remove(ctx context.Context, objects ...client.Object) error {
	for _, object := range objects {
		c.admitted.Delete(identify(object))
		c.repeats.forget(identify(object))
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

// Redo discards an object that came out wrong, so that it is made again. If
// admission is the cause it comes out wrong each time, so the tries slow down.
func (c Client) Redo(ctx context.Context, object client.Object) error {
	write := write{identify(object), "redo"}
	if c.repeats.tooSoon(write) {
		return fmt.Errorf("making %s again: %w", object.GetName(), errUndone)
	}
	err := c.Discard(ctx, object)
	if err == nil {
		c.repeats.note(write)
	}
	return err
}

// find returns the stored object of the same kind and name, or nil.
func (c Client) find(ctx context.Context, like client.Object) (client.Object, error) {
	existing := blank(like)
	found, err := c.Lookup(ctx, client.ObjectKeyFromObject(like), existing)
	if !found {
		return nil, err
	}
	return existing, nil
}

// blank returns an empty object of the same type.
func blank(like client.Object) client.Object {
	return reflect.New(reflect.TypeOf(like).Elem()).Interface().(client.Object)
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
