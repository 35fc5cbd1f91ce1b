package server

import (
	"net/http"
	"strings"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/alga"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
)

// invoke serves /invoke/{function}[/path].
func (s *Server) invoke(w http.ResponseWriter, r *http.Request) *httpio.Refusal {
	name, path, _ := strings.Cut(strings.TrimPrefix(r.URL.EscapedPath(), invokePrefix), "/")
	function, refusal := s.admit(r, name)
	switch {
	case refusal != nil:
		return refusal
	case function == nil:
		return httpio.NotFound("Function %q does not exist", name)
	case function.Code == nil:
		// The call fails at once, and is counted.
		return refusalFor(s.Caller.Run(r.Context(), call.Request{Function: function}, nil).Err)
	case function.ABI != guest.ABIAlga && r.Method != http.MethodPost:
		return httpio.WrongMethod(w, r, http.MethodPost)
	}

	account := s.Bodies.For(name)
	body, refusal := account.Read(r)
	if refusal != nil {
		return refusal
	}
	defer account.Release(body)
	if function.ABI == guest.ABIAlga {
		return s.exchange(w, r, function, alga.FromHTTP(r, "/"+path, body))
	}
	result := s.Caller.Run(r.Context(), call.Request{Function: function}, body)
	if result.Err != nil {
		return refusalFor(result.Err)
	}
	account.SendJSON(w, http.StatusOK, result.Output)
	return nil
}

func (s *Server) exchange(w http.ResponseWriter, r *http.Request, function *catalog.Function, described alga.HTTP) *httpio.Refusal {
	input := alga.Request{HTTP: described}
	if id, found := described.Headers["x-request-id"]; found {
		input.Context.RequestID = &id
	}
	response, result := s.Caller.Exchange(r.Context(), call.Request{Function: function}, input)
	if result.Err != nil {
		return refusalFor(result.Err)
	}
	// A nil entry keeps net/http from guessing a type that the guest did not give.
	w.Header()["Content-Type"] = nil
	for name, value := range response.Headers {
		w.Header().Add(name, value)
	}
	s.Bodies.For(function.Name).Send(w, response.Status, response.Body)
	return nil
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
