package server

import (
	"net/http"
	"regexp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
)

// handlerCode matches the failure of a handler that returned a code. Alga's ABI
// makes that code a message to the caller.
var handlerCode = regexp.MustCompile(`^handler error: -?\d+$`)

// report logs a failed call for the Function's owner, and returns what the caller may know of it.
func (s *Server) report(w http.ResponseWriter, r *http.Request, request call.Request, failure *guest.Error) *guest.Error {
	s.Caller.LogFailure(r.Context(), call.Failure{Function: request.Function.Name, RequestID: request.ID, Err: failure})
	id := request.ID.String()
	w.Header().Set(httpio.RequestIDHeader, id)
	return disclose(request.Function, failure, id)
}

// disclose keeps stacks, hosts and the names of Secrets from the unknown callers of a Public Function.
func disclose(function *catalog.Function, failure *guest.Error, id string) *guest.Error {
	if !function.Public || function.ABI == guest.ABIAlga && handlerCode.MatchString(failure.Message) {
		return failure
	}
	what := "the call failed"
	if failure.Reason == guest.InvalidInput {
		what = "the input is not valid JSON, or not what the Function takes"
	}
	return guest.Errorf(failure.Reason, "%s: %s; the Function's owner can look up the request id %s", failure.Reason, what, id)
}

func refusalFor(failure *guest.Error) *httpio.Refusal {
	status := http.StatusInternalServerError
	switch failure.Reason {
	case guest.InvalidInput:
		status = http.StatusBadRequest
	case guest.QueueFull, guest.QueueTimeout:
		status = http.StatusTooManyRequests
	case guest.FunctionNotReady, guest.PoolClosed, guest.WorkerUnavailable, guest.Canceled:
		status = http.StatusServiceUnavailable
	case guest.Timeout:
		status = http.StatusGatewayTimeout
	}
	return &httpio.Refusal{Status: status, Reason: string(failure.Reason), Message: failure.Message}
}
