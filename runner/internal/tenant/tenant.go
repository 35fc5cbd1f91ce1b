// Package tenant keeps a runner's egress guard in step with its Tenant, so that
// an edit of the allowlist does not wait for a rollout.
package tenant

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/egress"
)

const (
	// pollInterval and readTimeout bound how long a removed host stays allowed.
	pollInterval = 5 * time.Second
	readTimeout  = 10 * time.Second
	// Guests choose how often they are denied, so the reads that follow are rationed.
	readInterval = 100 * time.Millisecond
	readBurst    = 10
	// patience is how long a denial waits for a read.
	patience = 2 * time.Second
)

// Follower is a Guard that asks for the latest allowlist before it denies.
type Follower struct {
	guard      *egress.Guard
	live       client.Reader
	name       string
	logger     *slog.Logger
	complaints rate.Sometimes

	wanted chan struct{}
	// next is closed at the end of a read that has not begun yet.
	next atomic.Pointer[chan struct{}]
	// failing spares denials the wait while the API server does not answer.
	failing atomic.Bool
}

// NewFollower returns a Follower of the Tenant of that name. Start it before use.
func NewFollower(guard *egress.Guard, live client.Reader, name string, logger *slog.Logger) *Follower {
	follower := &Follower{guard: guard, live: live, name: name, logger: logger, wanted: make(chan struct{}, 1)}
	follower.complaints.Interval = time.Minute
	follower.next.Store(new(make(chan struct{})))
	return follower
}

// Start reads the Tenant once, and then follows it until ctx ends. While it
// cannot be read, the Guard keeps the allowlist that it has.
func (f *Follower) Start(ctx context.Context) {
	f.read(ctx)
	go func() {
		reads := rate.NewLimiter(rate.Every(readInterval), readBurst)
		for reads.Wait(ctx) == nil {
			select {
			case <-f.wanted:
			case <-time.After(pollInterval):
			case <-ctx.Done():
				return
			}
			f.read(ctx)
		}
	}()
}

func (f *Follower) read(ctx context.Context) {
	defer close(*f.next.Swap(new(make(chan struct{}))))
	policy, err := f.policy(ctx)
	f.failing.Store(err != nil)
	if err == nil {
		f.guard.SetPolicy(policy)
	} else if ctx.Err() == nil {
		f.complaints.Do(func() { f.logger.Error("cannot read the Tenant, so its last allowlist applies", "error", err) })
	}
}

// policy allows nothing if there is no Tenant, or if its list is invalid.
func (f *Follower) policy(ctx context.Context) (egress.Policy, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	var tenant v1alpha1.Tenant
	if err := f.live.Get(ctx, client.ObjectKey{Name: f.name}, &tenant); err != nil {
		return egress.Policy{}, client.IgnoreNotFound(err)
	}
	policy, err := egress.NewPolicy(tenant.Spec.Egress.Hosts, tenant.Spec.Egress.CIDRs)
	if err != nil {
		f.complaints.Do(func() { f.logger.Error("the Tenant's allowlist is invalid, so no host is allowed", "error", err) })
	}
	return policy, nil
}

type graceKey struct{}

// WithGrace makes the denials of a call wait until then for the host to be
// allowed: one apply may create an Execution a moment before it edits the Tenant.
func WithGrace(ctx context.Context, until time.Time) context.Context {
	return context.WithValue(ctx, graceKey{}, until)
}

// RoundTrip implements http.RoundTripper. A denied request has sent nothing, so
// it is safe to try again.
func (f *Follower) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := f.guard.RoundTrip(request)
	for again := true; again && errors.Is(err, egress.ErrDenied); {
		grace, _ := request.Context().Value(graceKey{}).(time.Time)
		again = time.Now().Before(grace)
		retry, ok := rewound(request)
		if !ok || !f.refresh(request.Context()) {
			break
		}
		response, err = f.guard.RoundTrip(retry)
	}
	return response, err
}

func rewound(request *http.Request) (*http.Request, bool) {
	if request.GetBody == nil {
		return request, request.Body == nil || request.Body == http.NoBody
	}
	retry := *request
	var err error
	retry.Body, err = request.GetBody()
	return &retry, err == nil
}

// refresh reports whether the Guard has had a read that began after the call of refresh.
func (f *Follower) refresh(ctx context.Context) bool {
	done := *f.next.Load()
	select {
	case f.wanted <- struct{}{}:
	default:
	}
	if f.failing.Load() {
		return false
	}
	select {
	case <-done:
		return true
	case <-time.After(patience):
	case <-ctx.Done():
	}
	return false
}
