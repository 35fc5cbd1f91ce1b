package function

import (
	"context"
	"sync"

	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/conditions"
)

// reasonIndex lists Functions by the reason of their verdict.
const reasonIndex = "reason"

func reason(object client.Object) []string {
	function := object.(*v1alpha1.Function)
	return []string{conditions.Get(function.Status.CommonStatus, function.Generation).Reason}
}

// fanout wakes only the Functions whose status a change of their runner or
// Tenant can alter, since a namespace may hold many thousands.
type fanout struct {
	cache   client.Reader
	runners runners.Host

	mutex sync.Mutex
	seen  map[string]runners.State // by namespace
}

func (f *fanout) functions(ctx context.Context, namespace string, options ...client.ListOption) []reconcile.Request {
	return wake.Matching(ctx, f.cache, &v1alpha1.FunctionList{}, append(options, client.InNamespace(namespace))...)
}

// ofRunner is a runners.Requests.
func (f *fanout) ofRunner(ctx context.Context, namespace string) []reconcile.Request {
	before, after, known := f.look(ctx, namespace)
	if !known || before.URL != after.URL || before.MemoryLimit != after.MemoryLimit ||
		before.Replicas.ReadyReplicas > 0 && after.Replicas.ReadyReplicas == 0 {
		all := f.functions(ctx, namespace)
		if len(all) == 0 {
			f.forget(namespace)
		}
		return all
	}
	// Behind a Ready verdict, a Function may still wait for the right to read its Secret.
	if before.Verdict == after.Verdict && !after.Verdict.IsReady() {
		return nil
	}
	var waiting []reconcile.Request
	for _, reason := range []string{v1alpha1.ReasonRunnerNotReady, v1alpha1.ReasonNameConflict, v1alpha1.ReasonInvalidSpec} {
		waiting = append(waiting, f.functions(ctx, namespace, client.MatchingFields{reasonIndex: reason})...)
	}
	return waiting
}

// look returns a runner's state at the last look and now, if both are known.
func (f *fanout) look(ctx context.Context, namespace string) (before, after runners.State, known bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	before, known = f.seen[namespace]
	delete(f.seen, namespace)
	policy, err := runners.Policy(ctx, f.cache, namespace)
	if err == nil {
		after, err = f.runners.State(ctx, runners.Spec{Namespace: namespace, Tenant: policy})
	}
	if err != nil {
		return before, after, false
	}
	f.seen[namespace] = after
	return before, after, known
}

func (f *fanout) forget(namespace string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	delete(f.seen, namespace)
}

// ofTenant handles the events of Tenants.
func (f *fanout) ofTenant() handler.EventHandler {
	all := func(ctx context.Context, tenant client.Object, queue wake.Queue) {
		wake.Add(queue, f.functions(ctx, tenant.GetName()))
	}
	return handler.Funcs{
		CreateFunc: func(ctx context.Context, e event.CreateEvent, queue wake.Queue) { all(ctx, e.Object, queue) },
		DeleteFunc: func(ctx context.Context, e event.DeleteEvent, queue wake.Queue) { all(ctx, e.Object, queue) },
		UpdateFunc: func(ctx context.Context, e event.UpdateEvent, queue wake.Queue) {
			before, after := e.ObjectOld.(*v1alpha1.Tenant), e.ObjectNew.(*v1alpha1.Tenant)
			if equality.Semantic.DeepEqual(before.Spec, after.Spec) {
				return
			}
			var list v1alpha1.FunctionList
			requests := wake.Matching(ctx, f.cache, &list, client.InNamespace(after.Name))
			everyone := !equality.Semantic.DeepEqual(buildPolicy(before.Spec), buildPolicy(after.Spec))
			for i, request := range requests {
				if everyone || !staysReady(&list.Items[i], after.Spec.Limits) {
					queue.Add(request)
				}
			}
		},
	}
}

// buildPolicy is the part of a Tenant that can change which artifact serves.
func buildPolicy(spec v1alpha1.TenantSpec) v1alpha1.TenantSpec {
	spec.Egress, spec.Limits = v1alpha1.Egress{}, v1alpha1.TenantLimits{}
	spec.Runner, spec.Executions = v1alpha1.RunnerSpec{}, v1alpha1.ExecutionPolicy{}
	return spec
}

func staysReady(function *v1alpha1.Function, limits v1alpha1.TenantLimits) bool {
	return conditions.Get(function.Status.CommonStatus, function.Generation).IsReady() &&
		checkLimits(function.Spec.Limits, limits).IsReady()
}
