package kube

import (
	"context"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/watch"
	"k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/names"
)

// Feed says which objects to follow and what to do with their changes. The
// callbacks run one at a time.
type Feed[T client.Object] struct {
	// Object and List are empty values of the kind.
	Object T
	List   client.ObjectList
	// Fields is an optional field selector.
	Fields string
	// Trim optionally drops what need not stay in memory. Managed fields and
	// other people's annotations, which can repeat the whole spec, always go.
	Trim func(T)
	// Changed gets each new or updated object.
	Changed func(T)
	// Gone gets each object that was deleted or no longer matches Fields.
	Gone func(T)
}

// Follow feeds changes until ctx ends. The channel is closed once the feed has
// had every object that existed at the start.
func Follow[T client.Object](ctx context.Context, c *Client, feed Feed[T]) <-chan struct{} {
	_, informer := cache.NewInformerWithOptions(cache.InformerOptions{
		ListerWatcher: c.listWatch(feed.List, feed.Fields),
		ObjectType:    feed.Object,
		Transform:     feed.trim,
		Handler: cache.ResourceEventHandlerFuncs{
			AddFunc:    func(object any) { feed.Changed(object.(T)) },
			UpdateFunc: func(before, after any) { feed.update(before.(T), after.(T)) },
			DeleteFunc: feed.remove,
		},
	})
	go informer.RunWithContext(ctx)
	return informer.HasSyncedChecker().Done()
}

func (f Feed[T]) trim(item any) (any, error) {
	if object, ok := item.(T); ok {
		object.SetAnnotations(names.OnlyFaults(object.GetAnnotations()))
		object.SetManagedFields(nil)
		if f.Trim != nil {
			f.Trim(object)
		}
	}
	return item, nil
}

// update also covers an object that was replaced while the watch was down.
func (f Feed[T]) update(before, after T) {
	if before.GetUID() != after.GetUID() {
		f.Gone(before)
	}
	f.Changed(after)
}

func (f Feed[T]) remove(item any) {
	if missed, ok := item.(cache.DeletedFinalStateUnknown); ok {
		item = missed.Obj
	}
	if object, ok := item.(T); ok {
		f.Gone(object)
	}
}

func (c *Client) listWatch(empty client.ObjectList, fields string) *cache.ListWatch {
	newList := func() client.ObjectList { return empty.DeepCopyObject().(client.ObjectList) }
	scoped := func(raw metav1.ListOptions) *client.ListOptions {
		raw.FieldSelector = fields
		return &client.ListOptions{Namespace: c.Namespace, Limit: raw.Limit, Continue: raw.Continue, Raw: &raw}
	}
	return &cache.ListWatch{
		ListWithContextFunc: func(ctx context.Context, raw metav1.ListOptions) (runtime.Object, error) {
			list := newList()
			return list, c.List(ctx, list, scoped(raw))
		},
		WatchFuncWithContext: func(ctx context.Context, raw metav1.ListOptions) (watch.Interface, error) {
			return c.Watch(ctx, newList(), scoped(raw))
		},
	}
}
