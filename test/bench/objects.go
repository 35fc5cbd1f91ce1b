package main

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/watch"
	"k8s.io/client-go/tools/cache"
	watchtools "k8s.io/client-go/tools/watch"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
)

// writers is how many clients write to the API server at once.
const writers = 16

// space is a namespace.
type space struct {
	ctx    context.Context
	client client.WithWatch
	name   string
}

func (s space) meta(name string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: s.name, Name: name}
}

func (s space) create(object client.Object) { check(s.client.Create(s.ctx, object)) }

func (s space) function(name string, language v1alpha1.Language, source string) *v1alpha1.Function {
	return &v1alpha1.Function{ObjectMeta: s.meta(name), Spec: v1alpha1.FunctionSpec{Language: language, Source: source}}
}

// watch follows changes from now on.
func (s space) watch(list client.ObjectList, fields client.MatchingFields) watch.Interface {
	options := []client.ListOption{client.InNamespace(s.name)}
	if fields != nil {
		options = append(options, fields)
	}
	check(s.client.List(s.ctx, list, append(options, client.Limit(1))...))
	watching, established := context.WithCancel(s.ctx)
	// A busy API server drops watchers.
	changes := must(watchtools.NewRetryWatcherWithContext(s.ctx, list.GetResourceVersion(), &cache.ListWatch{
		WatchFuncWithContext: func(ctx context.Context, from metav1.ListOptions) (watch.Interface, error) {
			defer established()
			return s.client.Watch(ctx, list, append(options, &client.ListOptions{Raw: &from})...)
		},
	}))
	<-watching.Done()
	// Events arrive while objects are still being created.
	kept := make(chan watch.Event, 1<<15)
	go func() {
		defer close(kept)
		for event := range changes.ResultChan() {
			kept <- event
		}
	}()
	return buffered{changes, kept}
}

type buffered struct {
	watch.Interface
	events <-chan watch.Event
}

func (b buffered) ResultChan() <-chan watch.Event { return b.events }

// await returns once that many different objects have met the condition.
func await[T client.Object](changes watch.Interface, count int, met func(T) bool) {
	for seen := map[string]bool{}; len(seen) < count; {
		select {
		case event := <-changes.ResultChan():
			object, ok := event.Object.(T)
			if !ok {
				check(fmt.Errorf("the watch ended with %v", event.Object))
			}
			if met(object) {
				seen[object.GetName()] = true
			}
		case <-time.After(2 * time.Minute):
			check(fmt.Errorf("only %d of %d objects got ready", len(seen), count))
		}
	}
}

// untilReady returns how long it takes from the start of apply until that many Functions are Ready.
func (s space) untilReady(count int, apply func()) float64 {
	changes := s.watch(&v1alpha1.FunctionList{}, client.MatchingFields{"status.phase": string(v1alpha1.FunctionReady)})
	defer changes.Stop()
	return timed(func() {
		apply()
		await(changes, count, func(function *v1alpha1.Function) bool {
			return function.Status.ObservedGeneration == function.Generation &&
				meta.IsStatusConditionTrue(function.Status.Conditions, v1alpha1.ConditionReady)
		})
	})
}

func (s space) deploy(function *v1alpha1.Function) float64 {
	return s.untilReady(1, func() { s.create(function) })
}

func (s space) edit(function *v1alpha1.Function, source string) float64 {
	edited := function.DeepCopy()
	edited.Spec.Source = source
	patch := client.MergeFrom(function.DeepCopy())
	function.Spec.Source = source
	return s.untilReady(1, func() { check(s.client.Patch(s.ctx, edited, patch)) })
}

func inParallel(count, width int, work func(i int) error) {
	var group errgroup.Group
	group.SetLimit(width)
	for i := range count {
		group.Go(func() error { return work(i) })
	}
	check(group.Wait())
}
