package offline

import (
	"context"
	"fmt"
	"maps"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/names"
)

// originOf returns where a Function's module is pulled from, or nil. A cluster's
// rules apply, except that the user's own logins stand in for a Secret that is
// not among the manifests, as it seldom is in Git.
func originOf(set *manifest.Set, function *v1alpha1.Function) (*artifact.Remote, error) {
	from := function.Spec.SourceFrom
	if from == nil || from.OCI == nil {
		return nil, nil
	}
	var registries []string
	for _, tenant := range set.Tenants {
		if tenant.Name == function.Namespace {
			registries = tenant.Spec.Registries
		}
	}
	if err := artifact.CheckRegistry(from.OCI.Reference, registries); err != nil {
		return nil, err
	}
	origin := &artifact.Remote{Reference: from.OCI.Reference, Secret: map[string][]byte{}, UseDockerConfig: true}
	for _, secret := range set.Secrets {
		if from.OCI.SecretRef == nil || secret.Namespace != function.Namespace || secret.Name != from.OCI.SecretRef.Name {
			continue
		}
		if secret.Labels[names.LabelCredential] != "true" {
			return nil, fmt.Errorf("the Secret %s lacks the label %s=true", secret.Name, names.LabelCredential)
		}
		maps.Copy(origin.Secret, secret.Data)
		for key, text := range secret.StringData {
			origin.Secret[key] = []byte(text)
		}
	}
	return origin, nil
}

// fetch returns a Function's source, pulled if need be.
func fetch(ctx context.Context, set *manifest.Set, function *v1alpha1.Function) (builder.Source, error) {
	origin, err := originOf(set, function)
	if err != nil {
		return builder.Source{}, err
	}
	source, err := sourceOf(set, function)
	if origin != nil {
		source.Code, _, err = origin.Pull(ctx)
	}
	return source, err
}
