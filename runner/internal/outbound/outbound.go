// Package outbound makes a guest's HTTP calls for it, in the runner's process.
// It trusts neither the guest's request nor the upstream's response.
package outbound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
)

const (
	defaultTimeout          = 120 * time.Second
	defaultResponseMaxBytes = 8 << 20
)

// maxConcurrent is how many requests of one call are under way at once. The others wait.
const maxConcurrent = 16

// Options configures a Service. Zero values take the defaults.
type Options struct {
	// Transport is required. It is an egress.Guard, or wraps one for metrics
	// and traces: it sees each attempt and each hop, with the call's context.
	Transport http.RoundTripper
	// Timeout bounds each attempt, unless an endpoint sets its own.
	Timeout time.Duration
	// ResponseMaxBytes bounds each response body, unless an endpoint sets its own.
	ResponseMaxBytes int64
	// ForJobs has errors name an endpoint's fields as a job does, and not as an EndpointConfig.
	ForJobs bool
}

// Service is what all Functions of a runner share.
type Service struct {
	options Options
	budget  *semaphore.Weighted
	// The places that all Functions share.
	pending, underWay places
}

// New returns a Service.
func New(options Options) *Service {
	options.Timeout = cmp.Or(options.Timeout, defaultTimeout)
	options.ResponseMaxBytes = cmp.Or(options.ResponseMaxBytes, defaultResponseMaxBytes)
	return &Service{
		options: options, budget: semaphore.NewWeighted(budgetBytes),
		pending: make(places, sharedPending), underWay: make(places, sharedUnderWay),
	}
}

// Function holds the endpoints of one Function, and its part of the budget.
type Function struct {
	options           *Options
	routes            map[string]*route
	share             *share
	pending, underWay quota
}

// Function prepares the endpoints of config. Keep the result for all calls of that Function.
func (s *Service) Function(config endpoint.Config) *Function {
	routes := map[string]*route{}
	for name, spec := range config.All() {
		routes[name] = newRoute(spec, &s.options)
	}
	return &Function{
		options: &s.options, routes: routes, share: newShare(s.budget),
		pending:  quota{own: make(places, ownPending), shared: s.pending},
		underWay: quota{own: make(places, ownUnderWay), shared: s.underWay},
	}
}

// Call is the way out for one call of a Function. It is safe for concurrent use.
type Call struct {
	function *Function
	turns    *semaphore.Weighted
}

// NewCall returns the way out for one call.
func (f *Function) NewCall() *Call {
	return &Call{function: f, turns: semaphore.NewWeighted(maxConcurrent)}
}

// Do makes request and returns its outcome. The Reply keeps its place and its
// room in the budget until its Release, so that a busy worker slows the reading.
func (c *Call) Do(ctx context.Context, request guest.Request) guest.Reply {
	pending := c.function.pending.try()
	if pending == nil {
		return guest.Reply{Err: failure(request, errTooManyPending)}
	}
	defer pending.leave()
	if err := c.turns.Acquire(ctx, 1); err != nil {
		return guest.Reply{Err: failure(request, err)}
	}
	defer c.turns.Release(1)
	underWay, err := c.function.underWay.await(ctx)
	if err != nil {
		return guest.Reply{Err: failure(request, err)}
	}

	room := &lease{share: c.function.share}
	reply, err := c.function.perform(ctx, request, room)
	if err != nil {
		reply.Err = failure(request, err)
	}
	if len(reply.Body.Data) <= smallBytes {
		room.release()
	}
	reply.Release = func() {
		room.release()
		underWay.leave()
	}
	return reply
}

func (f *Function) perform(ctx context.Context, request guest.Request, room *lease) (guest.Reply, error) {
	switch request.Kind {
	case guest.KindFetch:
		return fetch(ctx, f.options, request, room)
	case guest.KindEndpoint:
		route, found := f.routes[request.Endpoint]
		if !found {
			return guest.Reply{}, guest.Errorf(guest.GuestError,
				"Endpoint not found; the Function's endpoints are %q", sortedKeys(f.routes))
		}
		return route.call(ctx, request, room)
	}
	return guest.Reply{}, fmt.Errorf("unknown kind of request %d", request.Kind)
}

func failure(request guest.Request, err error) *guest.Error {
	reason := guest.GuestError
	if errors.Is(err, egress.ErrDenied) {
		reason = guest.EgressDenied
	}
	if request.Kind == guest.KindEndpoint {
		return guest.Errorf(reason, "endpoint %.64q: %.1024v", request.Endpoint, err)
	}
	return guest.Errorf(reason, "http_fetch: %.1024v", err)
}
