package tenant

import (
	"context"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"

	"davit.dev/davit/controllers/internal/function"
	"davit.dev/davit/controllers/internal/wake"
)

// needs returns what a Function needs of its namespace: a runner, which is "",
// and the Secret with which that pulls its artifact.
func needs(object client.Object) []string { return append(function.PullSecrets(object), "") }

// firstAndLast wakes a namespace when it gains its first object with some need
// or loses its last, so that those in between cost nothing.
func firstAndLast(needs func(client.Object) []string) handler.EventHandler {
	counts := map[client.ObjectKey]int{} // A handler gets one event at a time.
	count := func(object client.Object, change int, queue wake.Queue) {
		for _, need := range needs(object) {
			key := client.ObjectKey{Namespace: object.GetNamespace(), Name: need}
			before := counts[key]
			if counts[key] += change; counts[key] <= 0 {
				delete(counts, key)
			}
			if before == 0 || counts[key] == 0 {
				queue.Add(wake.Request("", key.Namespace))
			}
		}
	}
	return handler.Funcs{
		CreateFunc: func(_ context.Context, e event.CreateEvent, queue wake.Queue) { count(e.Object, +1, queue) },
		DeleteFunc: func(_ context.Context, e event.DeleteEvent, queue wake.Queue) { count(e.Object, -1, queue) },
		UpdateFunc: func(_ context.Context, e event.UpdateEvent, queue wake.Queue) {
			count(e.ObjectNew, +1, queue)
			count(e.ObjectOld, -1, queue)
		},
	}
}
