package catalog

import (
	"context"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/runner/endpoint"
)

// managerDelay is how long the manager may take to add a Secret to the runner's Role.
const managerDelay = 10 * time.Second

// AwaitSecrets returns once the runner may read the Secrets of a Function's
// endpoints, or the manager has said why it may not, or managerDelay is over.
func (c *Catalog) AwaitSecrets(ctx context.Context, function *Function) {
	if len(function.bindings) == 0 || !c.following.Load() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, managerDelay)
	defer cancel()
	for _, binding := range function.bindings {
		// Each round waits in the Source.
		for ctx.Err() == nil && c.lacksSecret(ctx, binding.ConfigName()) {
			continue
		}
	}
}

func (c *Catalog) lacksSecret(ctx context.Context, name string) bool {
	config, err := c.config(ctx, name)
	if err != nil {
		return false
	}
	ready := meta.FindStatusCondition(config.Status.Conditions, v1alpha1.ConditionReady)
	if ready != nil && ready.ObservedGeneration == config.Generation && ready.Status == metav1.ConditionFalse {
		return false
	}
	for _, header := range config.Spec.SecretHeaders {
		if secret, err := c.source.Secret(ctx, header.SecretKeyRef.Name); secret == nil && err == nil {
			return true
		}
	}
	return false
}

func (c *Catalog) secret(ctx context.Context, ref v1alpha1.KeyReference) (endpoint.Secret, error) {
	secret, err := c.source.Secret(ctx, ref.Name)
	if err != nil {
		return endpoint.Secret{}, fmt.Errorf("reading Secret %q: %w", ref.Name, err)
	}
	if !isCredential(secret) {
		return endpoint.Secret{}, noCredential(ref.Name)
	}
	value, found := secret.Data[ref.Key]
	if !found {
		return endpoint.Secret{}, fmt.Errorf("there is no key %q in Secret %q", ref.Key, ref.Name)
	}
	return endpoint.NewSecret(string(value)), nil
}

func isCredential(secret *corev1.Secret) bool {
	return secret != nil && names.IsCredential(secret.Labels)
}

// noCredential words a missing and an unlabelled Secret alike, so that a guest
// learns nothing of Secrets that are not meant for it.
func noCredential(name string) error {
	return fmt.Errorf("there is no Secret %q with the label %s=true", name, names.LabelCredential)
}
