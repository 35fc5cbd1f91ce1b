package server

import (
	"cmp"
	"encoding/json"
	"math"
	"net/http"
	"strings"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/strictjson"
	"davit.dev/davit/runner/internal/alga"
	"davit.dev/davit/runner/internal/auth"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
)

// executeRequest is the body of POST /v1/execute. Unknown fields are ignored.
type executeRequest struct {
	Context struct {
		alga.Context
		ContentHash string        `json:"content_hash"`
		Limits      executeLimits `json:"limits"`
	} `json:"context"`
	HTTP   alga.HTTP     `json:"http"`
	Limits executeLimits `json:"limits"`
}

// executeLimits are whole numbers, which some callers write with a point.
type executeLimits struct {
	TimeoutMs float64 `json:"timeout_ms"`
	MemoryMB  float64 `json:"memory_mb"`
}

type executeResponse struct {
	alga.Response
	Error *string `json:"error"`
}

// execute serves Alga's wire format: a well-formed request gets HTTP 200, with
// any failure inside the body.
func (s *Server) execute(w http.ResponseWriter, r *http.Request) *httpio.Refusal {
	if r.Method != http.MethodPost {
		return httpio.WrongMethod(w, r, http.MethodPost)
	}
	account, refusal := s.payer(r)
	if refusal != nil {
		return refusal
	}
	body, refusal := account.ReadText(r)
	if refusal != nil {
		return refusal
	}
	defer account.Release(body)
	request, refusal := parseExecute(body)
	if refusal != nil {
		return refusal
	}
	name := request.Context.ExtensionID
	function, refusal := s.admit(r, name)
	if refusal != nil {
		return refusal
	}
	answer, refusal := s.answerOnce(w, r, request, function)
	if refusal != nil {
		return refusal
	}
	s.Bodies.For(name).SendJSON(w, http.StatusOK, answer)
	return nil
}

// payer says who answers for a body. The body names the Function, so it is read
// before the caller's right to that Function is known.
func (s *Server) payer(r *http.Request) (httpio.Account, *httpio.Refusal) {
	if s.Gate != nil && !httpio.IsSmall(r) {
		if refusal := s.Gate.Check(r, auth.Invoke("")); refusal != nil {
			if refusal.Status != http.StatusForbidden && !s.Catalog.HasPublic() {
				return httpio.Account{}, refusal
			}
			return s.Bodies.For("/v1/execute, unchecked"), nil
		}
	}
	return s.Bodies.For("/v1/execute"), nil
}

// maxMapBytes bounds http.headers and http.query, which take many times their size once parsed.
const maxMapBytes = 64 << 10

// textSize adds up the JSON text that is decoded into it.
type textSize int

func (s *textSize) UnmarshalJSON(text []byte) error {
	*s += textSize(len(text))
	return nil
}

func hasLargeMap(body []byte) bool {
	var sizes struct {
		HTTP struct{ Headers, Query textSize }
	}
	if len(body) > maxMapBytes {
		_ = json.Unmarshal(body, &sizes) // parseExecute reports what is malformed
	}
	return max(sizes.HTTP.Headers, sizes.HTTP.Query) > maxMapBytes
}

func parseExecute(body []byte) (*executeRequest, *httpio.Refusal) {
	if hasLargeMap(body) {
		return nil, httpio.Refuse(http.StatusRequestEntityTooLarge, "InputTooLarge",
			"http.headers or http.query is larger than the limit of %d KiB; send less", maxMapBytes>>10)
	}
	var request executeRequest
	if err := json.Unmarshal(body, &request); err != nil {
		return nil, httpio.BadRequest("the body is not a valid execute request: %v", strictjson.Explain(err))
	}
	for _, required := range []struct{ field, value string }{
		{"context.tenant_id", request.Context.TenantID},
		{"context.extension_id", request.Context.ExtensionID},
		{"http.method", request.HTTP.Method},
		{"http.path", request.HTTP.Path},
	} {
		if required.value == "" {
			return nil, httpio.BadRequest("%s is required", required.field)
		}
	}
	outer, inner := request.Limits, request.Context.Limits
	for _, limit := range [...]float64{outer.TimeoutMs, outer.MemoryMB, inner.TimeoutMs, inner.MemoryMB} {
		if limit < 0 || limit != math.Trunc(limit) {
			return nil, httpio.BadRequest("timeout_ms and memory_mb must be whole numbers of 0 or more, not %v", limit)
		}
	}
	return &request, nil
}

func (s *Server) answer(w http.ResponseWriter, r *http.Request, request *executeRequest, function *catalog.Function) executeResponse {
	failure := s.mismatch(request, function)
	if function == nil {
		return failedExecute(failure)
	}
	id := r.Header.Get(httpio.RequestIDHeader)
	if given := request.Context.RequestID; given != nil {
		id = cmp.Or(*given, id)
	}
	outer, inner := request.Limits, request.Context.Limits
	asked := call.Request{Function: function, ID: call.NewRequestID(id), Ceiling: call.Ceiling{
		Timeout:     time.Duration(lowest(outer.TimeoutMs, inner.TimeoutMs)) * time.Millisecond,
		MemoryBytes: lowest(outer.MemoryMB, inner.MemoryMB) << 20,
	}}
	if failure != nil {
		return failedExecute(s.report(w, r, asked, failure))
	}
	response, result := s.Caller.Exchange(r.Context(), asked, alga.Request{Context: request.Context.Context, HTTP: request.HTTP})
	if result.Err != nil {
		return failedExecute(s.report(w, r, asked, result.Err))
	}
	return executeResponse{Response: response}
}

// mismatch says why the code that a request names is not the code that serves.
func (s *Server) mismatch(request *executeRequest, function *catalog.Function) *guest.Error {
	const algorithm = "sha256:"
	wanted := request.Context
	switch {
	case wanted.TenantID != s.Caller.Namespace():
		return guest.Errorf(guest.FunctionNotReady, "this runner serves tenant %q, not %.64q", s.Caller.Namespace(), wanted.TenantID)
	case function == nil:
		return guest.Errorf(guest.FunctionNotReady, "Function %q does not exist", wanted.ExtensionID)
	case function.Code != nil && wanted.ContentHash != "" &&
		algorithm+strings.TrimPrefix(strings.ToLower(wanted.ContentHash), algorithm) != function.Digest:
		return guest.Errorf(guest.FunctionNotReady, "content_hash %.80q is not the digest of the artifact, %s", wanted.ContentHash, function.Digest)
	default:
		return nil
	}
}

func failedExecute(failure *guest.Error) executeResponse {
	status, kind := http.StatusInternalServerError, "execute_failed: "
	if failure.Reason == guest.FunctionNotReady {
		status, kind = http.StatusBadGateway, "bundle_fetch_failed: "
	}
	return executeResponse{
		Response: alga.Response{Status: status, Headers: map[string]string{}},
		Error:    new(kind + failure.Message),
	}
}

// lowest returns the lowest limit that is not zero. With none, it returns
// a number above every limit that cannot overflow when it is scaled.
func lowest(limits ...float64) int64 {
	found := float64(math.MaxInt32)
	for _, limit := range limits {
		if limit > 0 {
			found = min(found, limit)
		}
	}
	return int64(found)
}
