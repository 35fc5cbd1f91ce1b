// Package auth asks the API server who a caller is and what it may do.
package auth

import (
	"context"
	"log/slog"
	"net/http"
	"path"
	"strconv"
	"strings"

	"golang.org/x/time/rate"
	"k8s.io/utils/lru"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/kube"
	"davit.dev/davit/runner/internal/memo"
)

const (
	maxTokenBytes = 8 << 10
	keptTokens    = 1024
	keptDecisions = 4096
)

// Permission is a right on Davit's resources in the runner's namespace.
type Permission struct {
	Verb, Resource, Subresource string
	// Name is optional: a right on all objects covers it too.
	Name string
}

// Invoke is the right to call a Function.
func Invoke(function string) Permission {
	return Permission{Verb: "create", Resource: "functions", Subresource: "invoke", Name: function}
}

// Gate checks bearer tokens, and remembers its answers for a few seconds.
type Gate struct {
	client     *kube.Client
	logger     *slog.Logger
	complaints rate.Sometimes
	callers    *memo.Cache[string, *caller]
	decisions  *memo.Cache[question, bool]

	// Anyone can send new tokens. Those that were valid before, whose hashes
	// are in known, do not wait behind them.
	known                          *lru.Cache
	newTokens, knownTokens, rights *lane
}

// NewGate returns a Gate that asks through client.
func NewGate(client *kube.Client, logger *slog.Logger) *Gate {
	gate := &Gate{client: client, logger: logger, known: lru.New(keptTokens)}
	gate.newTokens, gate.knownTokens, gate.rights = newLane(), newLane(), newLane()
	gate.complaints.Interval = keepYes
	gate.callers = memo.New(keptTokens, gate.reviewToken)
	gate.decisions = memo.New(keptDecisions, gate.reviewAccess)
	return gate
}

// Check returns nil if the caller of r has the permission. It fails closed.
func (g *Gate) Check(r *http.Request, permission Permission) *httpio.Refusal {
	who, refusal := g.authenticate(r)
	if refusal != nil {
		return refusal
	}
	allowed, err := g.allows(r.Context(), who, permission)
	if err != nil {
		return unchecked()
	}
	if !allowed {
		return httpio.Refuse(http.StatusForbidden, "Forbidden", "%s may not %s %s in API group %s of namespace %s; bind a Role that allows it",
			who.Username, permission.Verb, path.Join(permission.Resource, permission.Subresource),
			v1alpha1.GroupVersion.Group, g.client.Namespace)
	}
	return nil
}

// User returns a text that is the same for all tokens of one user, and for no other's.
func (g *Gate) User(r *http.Request) (string, *httpio.Refusal) {
	who, refusal := g.authenticate(r)
	if refusal != nil {
		return "", refusal
	}
	return strconv.Quote(who.Username) + who.UID, nil
}

func (g *Gate) authenticate(r *http.Request) (*caller, *httpio.Refusal) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "bearer") || token == "" || len(token) > maxTokenBytes {
		return nil, unauthorized("a bearer token is required")
	}
	who, err := g.callers.Get(r.Context(), token)
	if err != nil {
		return nil, unchecked()
	}
	if who == nil {
		return nil, unauthorized("the bearer token is invalid, expired or for another audience")
	}
	return who, nil
}

// allows first asks about all objects, so that one review serves a caller of
// thousands of Functions.
func (g *Gate) allows(ctx context.Context, who *caller, permission Permission) (bool, error) {
	onAll := permission
	onAll.Name = ""
	allowed, err := g.decisions.Get(ctx, question{who, onAll})
	if allowed || err != nil || permission.Name == "" {
		return allowed, err
	}
	return g.decisions.Get(ctx, question{who, permission})
}

func unauthorized(problem string) *httpio.Refusal {
	return httpio.Refuse(http.StatusUnauthorized, "Unauthorized",
		"%s; get one with: kubectl create token SERVICEACCOUNT --audience %s", problem, names.TokenAudience)
}

func unchecked() *httpio.Refusal {
	return httpio.Unavailable("the API server did not review the token; try again shortly")
}
