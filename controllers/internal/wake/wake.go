// Package wake turns changes into the reconcile requests that they call for.
package wake

import (
	"context"
	"sync"

	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/predicate"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"
)

// Queue is a controller's work queue.
type Queue = workqueue.TypedRateLimitingInterface[reconcile.Request]

// ComesOrGoes passes creations and deletions, and no update.
var ComesOrGoes = predicate.Funcs{UpdateFunc: func(event.UpdateEvent) bool { return false }}

// Request returns the request for a name. namespace is empty for a cluster-scoped one.
func Request(namespace, name string) reconcile.Request {
	return reconcile.Request{NamespacedName: client.ObjectKey{Namespace: namespace, Name: name}}
}

// Signal tells controllers of a change that no watch shows. Its zero value is ready.
type Signal[T any] struct {
	mutex     sync.Mutex
	listeners []func(T)
}

// Source returns a source that enqueues the requests for each value sent.
func (s *Signal[T]) Source(requests func(context.Context, T) []reconcile.Request) source.Source {
	return source.Func(func(ctx context.Context, queue Queue) error {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.listeners = append(s.listeners, func(value T) { Add(queue, requests(ctx, value)) })
		return nil
	})
}

// Send wakes the controllers that have started. The others will look at
// everything when they do.
func (s *Signal[T]) Send(value T) {
	s.mutex.Lock()
	listeners := s.listeners
	s.mutex.Unlock()
	for _, listener := range listeners {
		listener(value)
	}
}

// Add enqueues requests.
func Add(queue Queue, requests []reconcile.Request) {
	for _, request := range requests {
		queue.Add(request)
	}
}

// Matching returns a request for each cached object that matches the options,
// in the order in which it leaves them, read-only, in list.
func Matching(ctx context.Context, cache client.Reader, list client.ObjectList,
	options ...client.ListOption,
) []reconcile.Request {
	var requests []reconcile.Request
	err := cache.List(ctx, list, append(options, client.UnsafeDisableDeepCopy)...)
	if err == nil {
		err = meta.EachListItem(list, func(item runtime.Object) error {
			requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(item.(client.Object))})
			return nil
		})
	}
	if err != nil && ctx.Err() == nil {
		log.FromContext(ctx).Error(err, "Cannot list the objects that a change affects")
	}
	return requests
}

// Referrers returns a function that finds the objects in a target's namespace
// which the index lists under the target's name.
func Referrers(cache client.Reader, list client.ObjectList, index string,
) func(context.Context, client.Object) []reconcile.Request {
	return func(ctx context.Context, target client.Object) []reconcile.Request {
		return Matching(ctx, cache, list.DeepCopyObject().(client.ObjectList),
			client.InNamespace(target.GetNamespace()), client.MatchingFields{index: target.GetName()})
	}
}
