// Package server holds a runner's HTTP routes.
package server

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/time/rate"
	"k8s.io/apimachinery/pkg/util/validation"

	"davit.dev/davit/runner/internal/auth"
	"davit.dev/davit/runner/internal/call"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/replay"
)

const invokePrefix = "/invoke/"

// Server routes requests. Its fields must not change once it serves.
type Server struct {
	Catalog *catalog.Catalog
	Caller  *call.Caller
	Bodies  *httpio.Bodies
	// Gate checks callers. Without one, every Function is public.
	Gate *auth.Gate
	// REST optionally serves /functions and /executions.
	REST http.Handler
	// Draining is closed when the runner wants no new traffic.
	Draining <-chan struct{}

	pacing   sync.Once
	refusals *rate.Limiter

	answers   replay.Cache
	lateCalls atomic.Int64
}

// LateCalls counts the requests, other than probes, that came during the drain.
func (s *Server) LateCalls() int64 { return s.lateCalls.Load() }

// ServeHTTP routes by hand: a ServeMux would allocate on the fast path, and
// would redirect paths that are a guest's to interpret.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.isDraining() {
		// Callers that keep connections open must move to another replica.
		w.Header().Set("Connection", "close")
		if r.URL.Path != "/healthz" && r.URL.Path != "/readyz" {
			s.lateCalls.Add(1)
		}
	}
	if refusal := s.route(w, r); refusal != nil {
		if refusal.Status == http.StatusTooManyRequests {
			s.pace(r.Context())
		}
		refusal.Send(w, "application/problem+json", problem{
			Title: http.StatusText(refusal.Status), Status: refusal.Status, Reason: refusal.Reason, Detail: refusal.Message,
			RequestID: w.Header().Get(httpio.RequestIDHeader),
		})
	}
}

// pace holds back a 429 while they are being sent by the thousand. Callers that
// retry at once would otherwise take all the CPU time from the calls that got in.
func (s *Server) pace(ctx context.Context) {
	const perSecond = 4000
	s.pacing.Do(func() { s.refusals = rate.NewLimiter(perSecond, perSecond/4) })
	_ = s.refusals.Wait(ctx) // fails only if the caller has left
}

// problem is an error in the format of RFC 9457.
type problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Reason string `json:"reason"`
	Detail string `json:"detail"`
	// RequestID is set if a call failed.
	RequestID string `json:"requestId,omitempty"`
}

func (s *Server) route(w http.ResponseWriter, r *http.Request) *httpio.Refusal {
	path := r.URL.Path
	switch {
	case strings.HasPrefix(path, invokePrefix):
		return s.invoke(w, r)
	case path == "/v1/execute":
		return s.execute(w, r)
	case path == "/readyz" && s.isDraining():
		return httpio.Unavailable("this runner is shutting down")
	case path == "/healthz" || path == "/readyz" || path == "/health":
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			return httpio.WrongMethod(w, r, http.MethodGet)
		}
		s.Bodies.For(path).SendJSON(w, http.StatusOK, []byte(`{"status":"UP"}`))
		return nil
	case s.REST != nil && (isUnder(path, "/functions") || isUnder(path, "/executions")):
		s.REST.ServeHTTP(w, r)
		return nil
	default:
		return noSuchRoute()
	}
}

func noSuchRoute() *httpio.Refusal {
	return httpio.NotFound("there is no such route; call a Function at %sNAME", invokePrefix)
}

func isUnder(path, root string) bool {
	rest, found := strings.CutPrefix(path, root)
	return found && (rest == "" || rest[0] == '/')
}

func (s *Server) isDraining() bool {
	select {
	case <-s.Draining:
		return true
	default:
		return false
	}
}

// admit returns the Function if the caller may call it, and nil if it does not
// exist. Only callers who may call a name learn whether it exists.
func (s *Server) admit(r *http.Request, name string) (*catalog.Function, *httpio.Refusal) {
	if len(name) > validation.DNS1123SubdomainMaxLength {
		return nil, httpio.NotFound("no Function has a name longer than %d characters", validation.DNS1123SubdomainMaxLength)
	}
	function, err := s.Catalog.Lookup(r.Context(), name)
	if s.Gate != nil && (function == nil || !function.Public) {
		if refusal := s.Gate.Check(r, auth.Invoke(name)); refusal != nil {
			return nil, refusal
		}
	}
	if err != nil {
		return nil, httpio.Unavailable("cannot read Function %q: %v", name, err)
	}
	return function, nil
}
