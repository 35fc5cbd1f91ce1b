package server

import (
	"context"
	"net"
	"net/http"

	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/replay"
)

// answerOnce gives a request with an idempotency key the answer that the same
// caller got for that key before.
func (s *Server) answerOnce(w http.ResponseWriter, r *http.Request, request *executeRequest, function *catalog.Function) ([]byte, *httpio.Refusal) {
	given := r.Header.Get("X-Idempotency-Key")
	if given == "" || function == nil {
		return plainjson.Marshal(s.answer(w, r, request, function)), nil
	}
	caller, refusal := s.identify(r, function)
	if refusal != nil {
		return nil, refusal
	}
	// The code's digest is no part of the key: a retry that spans an update must not run twice.
	key := replay.NewKey(function.Name, string(function.UID), request.Context.TenantID, request.Context.ContentHash, caller, given)
	answer, replayed, err := s.answers.Do(r.Context(), key, func() ([]byte, bool) {
		// A caller that hangs up will retry, and must not find its call half done.
		response := s.answer(w, r.WithContext(context.WithoutCancel(r.Context())), request, function)
		return plainjson.Marshal(response), response.Status < http.StatusInternalServerError
	})
	if err != nil {
		return nil, httpio.Unavailable("stopped waiting for the first request with this idempotency key: %v", err)
	}
	if replayed {
		w.Header().Set("Idempotent-Replayed", "true")
	}
	return answer, nil
}

// identify tells callers apart. Where no token is reviewed, it goes by what only
// the same caller would send, or failing that by the address.
func (s *Server) identify(r *http.Request, function *catalog.Function) (string, *httpio.Refusal) {
	if s.Gate != nil && !function.Public {
		user, refusal := s.Gate.User(r)
		return "user " + user, refusal
	}
	if credential := r.Header.Get("Authorization"); credential != "" {
		return "credential " + credential, nil
	}
	address, _, _ := net.SplitHostPort(r.RemoteAddr) // peers without an address count as one
	return "address " + address, nil
}
