package catalog

import (
	"context"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

// managerDelay is how long an Execution waits for the manager to add a Secret to the runner's Role.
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
