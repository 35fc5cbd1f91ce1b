package auth

import (
	"context"
	"crypto/sha256"
	"slices"
	"time"

	authenticationv1 "k8s.io/api/authentication/v1"
	authorizationv1 "k8s.io/api/authorization/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// A no is kept for less time, so that a new RoleBinding soon works.
const (
	keepYes = 10 * time.Second
	keepNo  = time.Second
)

type caller = authenticationv1.UserInfo

// question holds the caller by address, so a token that is reviewed again has
// its rights reviewed again too.
type question struct {
	who *caller
	Permission
}

// reviewToken returns nil for a token that is not valid for Davit.
func (g *Gate) reviewToken(ctx context.Context, token string) (*caller, time.Duration, error) {
	review := &authenticationv1.TokenReview{
		Spec: authenticationv1.TokenReviewSpec{Token: token, Audiences: []string{names.TokenAudience}},
	}
	hash, via := sha256.Sum256([]byte(token)), g.newTokens
	if _, known := g.known.Get(hash); known {
		via = g.knownTokens
	}
	if err := g.submit(ctx, via, review); err != nil {
		return nil, 0, err
	}
	// An authenticator that knows no audiences accepts a token without naming ours.
	if !review.Status.Authenticated || !slices.Contains(review.Status.Audiences, names.TokenAudience) {
		return nil, keepNo, nil
	}
	g.known.Add(hash, nil)
	return new(review.Status.User), keepYes, nil
}

func (g *Gate) reviewAccess(ctx context.Context, q question) (bool, time.Duration, error) {
	extra := make(map[string]authorizationv1.ExtraValue, len(q.who.Extra))
	for key, values := range q.who.Extra {
		extra[key] = authorizationv1.ExtraValue(values)
	}
	review := &authorizationv1.SubjectAccessReview{Spec: authorizationv1.SubjectAccessReviewSpec{
		User: q.who.Username, UID: q.who.UID, Groups: q.who.Groups, Extra: extra,
		ResourceAttributes: &authorizationv1.ResourceAttributes{
			Namespace: g.client.Namespace, Group: v1alpha1.GroupVersion.Group,
			Verb: q.Verb, Resource: q.Resource, Subresource: q.Subresource, Name: q.Name,
		},
	}}
	if err := g.submit(ctx, g.rights, review); err != nil {
		return false, 0, err
	}
	if !review.Status.Allowed {
		return false, keepNo, nil
	}
	return true, keepYes, nil
}

// submit logs a failure, because its details are not for an unknown caller.
func (g *Gate) submit(ctx context.Context, via *lane, review client.Object) error {
	err := via.do(ctx, func() error { return g.client.Create(ctx, review) })
	if err != nil {
		g.complaints.Do(func() { g.logger.Error("cannot review callers, so they are refused", "error", err) })
	}
	return err
}
