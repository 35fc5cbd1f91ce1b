package tenant

import (
	"context"

	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"

	"davit.dev/davit/controllers/internal/wake"
)

// firstAndLast wakes a namespace when it gains its first object of a kind or
// loses its last, so that those in between cost nothing.
func firstAndLast() handler.EventHandler {
	counts := map[string]int{} // A handler gets one event at a time.
	return handler.Funcs{
		CreateFunc: func(_ context.Context, e event.CreateEvent, queue wake.Queue) {
			namespace := e.Object.GetNamespace()
			if counts[namespace]++; counts[namespace] == 1 {
				queue.Add(wake.Request("", namespace))
			}
		},
		DeleteFunc: func(_ context.Context, e event.DeleteEvent, queue wake.Queue) {
			namespace := e.Object.GetNamespace()
			if counts[namespace]--; counts[namespace] <= 0 {
				delete(counts, namespace)
				queue.Add(wake.Request("", namespace))
			}
		},
	}
}
