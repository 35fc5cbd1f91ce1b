package executor

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/salvage"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/runner/internal/alga"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
)

const queueWait = 5 * time.Second

// Execute runs an Execution that no API server stores, and fills in its status.
// A nil function is one that does not exist. A maxBytes of zero is a cluster's limit.
func Execute(ctx context.Context, caller *call.Caller, execution *v1alpha1.Execution, function *catalog.Function, maxBytes int) {
	execution.Status = v1alpha1.ExecutionStatus{}
	if function == nil {
		record(execution, sandbox.Result{Err: guest.Errorf(guest.FunctionNotReady,
			"Function %q does not exist", execution.Spec.FunctionRef.Name)})
		return
	}
	begin(execution, function, "")
	record(execution, perform(ctx, caller, execution, function, cmp.Or(maxBytes, names.MaxExecutionBytes)))
}

// perform makes the Execution's call. The output is JSON for every ABI.
func perform(ctx context.Context, caller *call.Caller, execution *v1alpha1.Execution, function *catalog.Function, maxBytes int) sandbox.Result {
	input := []byte(execution.Spec.InputJSON)
	if execution.Spec.Input != nil {
		input = execution.Spec.Input.Raw
	}
	if len(input) > maxBytes && execution.Spec.Input != nil {
		input = unescaped(input)
	}
	if fault := salvage.Fault(execution); fault != "" {
		return sandbox.Result{Err: guest.Errorf(guest.InvalidInput, "%s", fault)}
	}
	if len(input) > maxBytes {
		return sandbox.Result{Err: guest.Errorf(guest.InvalidInput,
			"input is larger than the limit of %d KiB; send it to the Function's URL", maxBytes>>10)}
	}
	request := call.Request{
		Function: function, Execution: execution.Name, TraceParent: execution.Annotations[names.AnnotationTraceParent],
		Ceiling: call.Ceiling{MaxOutputBytes: maxBytes}, QueueWait: queueWait,
	}
	if function.ABI != guest.ABIAlga && execution.Spec.HTTP == nil {
		return caller.Run(ctx, request, input)
	}

	exchange := alga.Request{HTTP: httpRequest(execution.Spec.HTTP, input)}
	if execution.UID != "" {
		exchange.Context.RequestID = new(string(execution.UID))
	}
	response, result := caller.Exchange(ctx, request, exchange)
	result.Output = response.Encode()
	if len(result.Output) > maxBytes {
		result.Err = guest.Limits{MaxOutputBytes: maxBytes}.OutputTooLarge()
	}
	return result
}

// unescaped undoes the API server's escapes of <, > and &, which make each count for six bytes.
func unescaped(input []byte) []byte {
	decoder := json.NewDecoder(bytes.NewReader(input))
	decoder.UseNumber()
	var value any
	if decoder.Decode(&value) != nil {
		return input
	}
	return plainjson.Marshal(value)
}

func httpRequest(spec *v1alpha1.HTTPRequest, input []byte) alga.HTTP {
	if spec == nil {
		spec = &v1alpha1.HTTPRequest{
			Method: http.MethodPost, Headers: map[string]string{"content-type": "application/json"}, Body: string(input),
		}
	}
	request := alga.HTTP{
		Method: strings.ToUpper(cmp.Or(spec.Method, http.MethodGet)), Path: cmp.Or(spec.Path, "/"),
		Query: spec.Query, Headers: spec.Headers,
	}
	if spec.Body != "" {
		request.Body = []byte(spec.Body)
	}
	return request
}
