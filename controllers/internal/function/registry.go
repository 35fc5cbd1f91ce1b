package function

import (
	"context"
	"fmt"
	"strings"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/runners"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

const (
	originSecretIndex = "originSecret"
	pullSecretIndex   = "pullSecret"
)

// checkRegistries returns a *sourceError unless a build may use its registries and their Secrets.
func (r *Reconciler) checkRegistries(ctx context.Context, build builds.Build, policy v1alpha1.TenantSpec) error {
	if build.From.Reference != "" {
		if err := artifact.CheckRegistry(build.From.Reference, policy.Registries); err != nil {
			return await(v1alpha1.ReasonSourceUnavailable, "Cannot pull sourceFrom.oci: %v", err)
		}
	}
	if err := r.checkSecret(ctx, build.Function.Namespace, build.From.Secret, "sourceFrom.oci"); err != nil {
		return err
	}
	return r.checkSecret(ctx, build.Function.Namespace, build.To.Secret, "the Tenant's artifacts.oci")
}

// checkSecret relies on a cache that holds no Secret without the credential label.
func (r *Reconciler) checkSecret(ctx context.Context, namespace, name, user string) error {
	if name == "" {
		return nil
	}
	var secret corev1.Secret
	err := r.Client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, &secret)
	if apierrors.IsNotFound(err) {
		return await(v1alpha1.ReasonSecretUnavailable, "Secret %s of %s does not exist or lacks the label %s=true",
			name, user, names.LabelCredential)
	}
	if err != nil {
		return fmt.Errorf("reading Secret %s: %w", name, err)
	}
	for _, key := range artifact.SecretKeys() {
		if _, found := secret.Data[key]; found {
			return nil
		}
	}
	return await(v1alpha1.ReasonSecretUnavailable, "Secret %s of %s has neither %s nor %s; add a login or a CA",
		name, user, artifact.LoginKey, artifact.CAKey)
}

// checkLoads says whether runners can pull the artifact that serves, as far as they have told.
func checkLoads(function *v1alpha1.Function, policy v1alpha1.TenantSpec) conditions.Verdict {
	serving, failure := function.Status.Artifact, artifact.LoadFailureIn(function.Annotations)
	if serving == nil || serving.OCI == "" || failure.Record != serving.ConfigMap {
		return satisfied
	}
	message := "A runner cannot load the code, and keeps trying: " + failure.Cause
	switch stored := builds.Store(policy).Reference != ""; {
	case stored && failure.Fault == artifact.Missing:
		message += ". To have Davit push it again, delete ConfigMap " + serving.ConfigMap
	case stored && failure.Fault == artifact.Damaged:
		message += ". Delete that blob from the registry, and then ConfigMap " + serving.ConfigMap
	case failure.Fault == artifact.Missing && !strings.Contains(builds.Origin(function).Reference, "@"):
		message += ". If the tag has moved, edit the Function's spec to have it resolved again"
	}
	return conditions.Reconciling(v1alpha1.ReasonArtifactUnavailable, message)
}

// usersOfSecret finds the Functions whose builds a Secret may concern.
func (r *Reconciler) usersOfSecret(ctx context.Context, secret client.Object) []reconcile.Request {
	options := []client.ListOption{client.InNamespace(secret.GetNamespace())}
	policy, err := runners.Policy(ctx, r.Client, secret.GetNamespace())
	if err == nil && builds.Store(policy).Secret != secret.GetName() {
		options = append(options, client.MatchingFields{originSecretIndex: secret.GetName()})
	}
	return wake.Matching(ctx, r.Client, &v1alpha1.FunctionList{}, options...)
}

func originSecret(object client.Object) []string {
	if name := builds.Origin(object.(*v1alpha1.Function)).Secret; name != "" {
		return []string{name}
	}
	return nil
}

// PullSecrets returns the Secret, if any, that a runner needs for a Function's artifact.
func PullSecrets(object client.Object) []string {
	if serving := object.(*v1alpha1.Function).Status.Artifact; serving != nil && serving.PullSecret != "" {
		return []string{serving.PullSecret}
	}
	return nil
}

// UsePullSecret reports whether the artifact of any Function is pulled with a Secret.
func UsePullSecret(ctx context.Context, cache client.Reader, secret client.Object) (bool, error) {
	var users v1alpha1.FunctionList
	err := cache.List(ctx, &users, client.InNamespace(secret.GetNamespace()),
		client.MatchingFields{pullSecretIndex: secret.GetName()}, client.Limit(1), client.UnsafeDisableDeepCopy)
	if err != nil {
		return false, fmt.Errorf("listing the users of Secret %s: %w", secret.GetName(), err)
	}
	return len(users.Items) > 0, nil
}
