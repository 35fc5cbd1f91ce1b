package restapi

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/resourceversion"
	"k8s.io/apimachinery/pkg/watch"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/tracing"
)

const (
	// claimWait is how long an execute request allows for its Execution to start.
	claimWait  = 30 * time.Second
	watchRetry = 250 * time.Millisecond
)

// execute creates an Execution, which any replica may claim, and waits for it.
func (a *api) execute(r *http.Request) (any, error) {
	function, err := a.function(r)
	if err != nil {
		return nil, err
	}
	input, err := a.decodeInput(r)
	if err != nil {
		return nil, err
	}
	if err := checkReady(function); err != nil {
		return nil, err
	}
	execution := &v1alpha1.Execution{
		ObjectMeta: metav1.ObjectMeta{
			Namespace: a.client.Namespace, GenerateName: slug(function.Name) + "-", Annotations: tracing.Annotations(r.Context()),
		},
		Spec: v1alpha1.ExecutionSpec{FunctionRef: v1alpha1.LocalReference{Name: function.Name}, InputJSON: input},
	}
	if err := a.client.Create(r.Context(), execution); err != nil {
		return nil, err
	}
	a.remember(execution)

	ctx, cancel := context.WithTimeout(r.Context(), claimWait+a.caller.MaxTimeout())
	defer cancel()
	if err := a.await(ctx, execution); err != nil {
		return nil, err
	}
	outcome := outcomeOf(execution, function.UID)
	if fault := execution.Status.Error; fault != nil {
		id := call.NewRequestID(r.Header.Get(httpio.RequestIDHeader))
		a.caller.LogFailure(ctx, call.Failure{
			Function: function.Name, Execution: execution.Name, RequestID: id,
			Err: &guest.Error{Reason: guest.Reason(fault.Reason), Message: fault.Message},
		})
		outcome.requestID = id.String()
	}
	return outcome, nil
}

func checkReady(function *v1alpha1.Function) error {
	status, remedy := functionStatus(function), "wait until it is READY"
	switch status {
	case upper(v1alpha1.FunctionReady):
		return nil
	case upper(v1alpha1.FunctionFailed):
		remedy = "read its compileError with GET, and PUT a corrected source"
	}
	return httpio.BadRequest("Function %s is not ready for execution (status: %s); %s", function.UID, status, remedy)
}

// await keeps execution current until it is finished or ctx ends.
func (a *api) await(ctx context.Context, execution *v1alpha1.Execution) error {
	for {
		deleted := a.watch(ctx, execution)
		if execution.Status.Phase.Finished() {
			return nil
		}
		if deleted {
			return httpio.NotFound("Execution %s was deleted before it finished", execution.UID)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(watchRetry):
		}
	}
}

// watch follows execution until it is finished or deleted, or the watch breaks.
func (a *api) watch(ctx context.Context, execution *v1alpha1.Execution) (deleted bool) {
	from := &metav1.ListOptions{ResourceVersion: execution.ResourceVersion}
	// Should this watch break, the next starts from the current state: the version may have expired.
	defer func() { execution.ResourceVersion = "" }()
	changes, err := a.client.Watch(ctx, &v1alpha1.ExecutionList{}, &client.ListOptions{Namespace: a.client.Namespace, Raw: from},
		client.MatchingFields{"metadata.name": execution.Name})
	if err != nil {
		return false
	}
	defer changes.Stop()
	for event := range changes.ResultChan() {
		latest, ok := event.Object.(*v1alpha1.Execution)
		if !ok {
			break
		}
		*execution = *latest
		if event.Type == watch.Deleted || latest.Status.Phase.Finished() {
			return event.Type == watch.Deleted
		}
	}
	return false
}

func (a *api) listExecutions(r *http.Request) (any, error) {
	function, err := a.function(r)
	if err != nil {
		return nil, err
	}
	summaries := []executionSummary{}
	err = each(r.Context(), a.client, &v1alpha1.ExecutionList{}, func(execution *v1alpha1.Execution) {
		if belongsTo(execution, function) {
			a.remember(execution)
			summaries = append(summaries, summarizeExecution(execution))
		}
	}, client.MatchingFields{"spec.functionRef.name": function.Name})
	slices.SortFunc(summaries, newestFirst)
	return summaries, err
}

// newestFirst orders by start. Times are whole seconds, so the order of the last
// writes breaks ties.
func newestFirst(x, y executionSummary) int {
	byVersion, _ := resourceversion.CompareResourceVersion(y.version, x.version) // a malformed version ties
	return cmp.Or(y.began.Compare(x.began), byVersion)
}

func (a *api) getExecution(r *http.Request) (any, error) {
	var execution v1alpha1.Execution
	if err := a.locate(r, "Execution", &execution); err != nil {
		return nil, err
	}
	var function v1alpha1.Function
	if err := a.client.Get(r.Context(), a.client.Key(execution.Spec.FunctionRef.Name), &function); client.IgnoreNotFound(err) != nil {
		return nil, err
	}
	if !belongsTo(&execution, &function) {
		return nil, httpio.NotFound("Execution not found: %s", execution.UID)
	}
	return detailExecution(&execution, function.UID), nil
}

// belongsTo is false for an Execution whose Function was deleted, even if the
// name is in use again.
func belongsTo(execution *v1alpha1.Execution, function *v1alpha1.Function) bool {
	return execution.Status.FunctionUID == "" || execution.Status.FunctionUID == function.UID
}
