package offline

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"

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
	if tenant := tenantOf(set, function.Namespace); tenant != nil {
		registries = tenant.Spec.Registries
	}
	if err := artifact.CheckRegistry(from.OCI.Reference, registries); err != nil {
		return nil, err
	}
	origin := &artifact.Remote{Reference: from.OCI.Reference, UseDockerConfig: true}
	if ref := from.OCI.SecretRef; ref != nil {
		if secret := find(set.Secrets, function.Namespace, ref.Name); secret != nil {
			if err := checkCredential(secret); err != nil {
				return nil, err
			}
			origin.Secret = secret.Data
		}
	}
	return origin, nil
}

func checkCredential(secret *corev1.Secret) error {
	if !names.IsCredential(secret.Labels) {
		return fmt.Errorf("the Secret %s lacks the label %s=true", secret.Name, names.LabelCredential)
	}
	return nil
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
