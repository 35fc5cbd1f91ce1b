package server

import (
	"net/http"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/alga"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/httpio"
)

// invoke serves /invoke/{function}[/path].
func (s *Server) invoke(w http.ResponseWriter, r *http.Request) *httpio.Refusal {
	name, path, found := splitInvokePath(r.URL)
	if !found {
		return noSuchRoute()
	}
	function, refusal := s.admit(r, name)
	request := call.Request{Function: function, ID: call.NewRequestID(r.Header.Get(httpio.RequestIDHeader))}
	switch {
	case refusal != nil:
		return refusal
	case function == nil:
		return httpio.NotFound("Function %q does not exist", name)
	case function.Code == nil:
		// The call fails at once, and is counted.
		return refusalFor(s.report(w, r, request, s.Caller.Run(r.Context(), request, nil).Err))
	case function.ABI == guest.ABIAlga:
		return s.invokeHandler(w, r, request, path)
	case r.Method != http.MethodPost:
		return httpio.WrongMethod(w, r, http.MethodPost)
	default:
		return s.invokeJSON(w, r, request)
	}
}

func (s *Server) invokeJSON(w http.ResponseWriter, r *http.Request, request call.Request) *httpio.Refusal {
	account := s.Bodies.For(request.Function.Name)
	body, refusal := account.ReadText(r)
	if refusal != nil {
		return refusal
	}
	defer account.Release(body)
	result := s.Caller.Run(r.Context(), request, body)
	if result.Err != nil {
		return refusalFor(s.report(w, r, request, result.Err))
	}
	account.SendJSON(w, http.StatusOK, result.Output)
	return nil
}

// invokeHandler passes on the exact bytes of the body, which a signature may cover.
func (s *Server) invokeHandler(w http.ResponseWriter, r *http.Request, request call.Request, path string) *httpio.Refusal {
	account := s.Bodies.For(request.Function.Name)
	body, refusal := account.Read(r)
	if refusal != nil {
		return refusal
	}
	defer account.Release(body)
	input := alga.Request{HTTP: alga.FromHTTP(r, path, body)}
	if id, found := input.HTTP.Headers["x-request-id"]; found {
		input.Context.RequestID = &id
	}
	response, result := s.Caller.Exchange(r.Context(), request, input)
	if result.Err != nil {
		return refusalFor(s.report(w, r, request, result.Err))
	}
	// A nil entry keeps net/http from guessing a type that the guest did not give.
	w.Header()["Content-Type"] = nil
	for name, value := range response.Headers {
		w.Header().Add(name, value)
	}
	if response.Cookies != nil {
		w.Header()["Set-Cookie"] = response.Cookies
	}
	account.Send(w, response.Status, response.Body)
	return nil
}
