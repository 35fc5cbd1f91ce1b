package harness

import (
	"context"
	"slices"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// History holds every version of some objects, so that a spec can examine
// those that are short-lived.
type History[T client.Object] struct {
	mutex    sync.Mutex
	versions []T
}

// Record watches the namespace's objects of list's kind until the spec ends.
func Record[T client.Object](ctx context.Context, n *Namespace, list client.ObjectList, options ...client.ListOption) *History[T] {
	GinkgoHelper()
	// ctx may be that of a setup step, which ends before the spec does.
	watcher, err := n.cluster.Client.Watch(context.WithoutCancel(ctx), list, append(options, client.InNamespace(n.Name))...)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(watcher.Stop)

	history := &History[T]{}
	go func() {
		for event := range watcher.ResultChan() {
			if object, ok := event.Object.(T); ok {
				history.mutex.Lock()
				history.versions = append(history.versions, object)
				history.mutex.Unlock()
			}
		}
	}()
	return history
}

// Versions returns all that was seen, oldest first.
func (h *History[T]) Versions() []T {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return slices.Clone(h.versions)
}

// Objects returns the last version of each object that was seen, deleted or not.
func (h *History[T]) Objects() []T {
	var objects []T
	for _, version := range h.Versions() {
		objects = slices.DeleteFunc(objects, func(older T) bool { return older.GetUID() == version.GetUID() })
		objects = append(objects, version)
	}
	return objects
}
