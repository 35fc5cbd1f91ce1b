package catalog

import (
	"context"
	"errors"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/runner/internal/kube"
	"davit.dev/davit/runner/internal/memo"
)

const (
	keptSecrets = 256
	keepSecret  = 3 * time.Second
	keepMissing = 100 * time.Millisecond
	// roleDelay covers the moment in which the runner's Role does not yet name
	// the Secret of a new EndpointConfig.
	roleDelay = 1500 * time.Millisecond
)

type cluster struct {
	client  *kube.Client
	secrets *memo.Cache[string, *corev1.Secret]
}

// FromCluster returns the Source that reads from the API server. Secrets are
// read by name and kept for a few seconds, never listed or watched.
func FromCluster(client *kube.Client) Source {
	source := &cluster{client: client}
	source.secrets = memo.New(keptSecrets, source.readSecret)
	return source
}

func (c *cluster) Function(ctx context.Context, name string) (*v1alpha1.Function, error) {
	return get(ctx, c.client, name, &v1alpha1.Function{})
}

func (c *cluster) EndpointConfig(ctx context.Context, name string) (*v1alpha1.EndpointConfig, error) {
	return get(ctx, c.client, name, &v1alpha1.EndpointConfig{})
}

func (c *cluster) Secret(ctx context.Context, name string) (*corev1.Secret, error) {
	for deadline := time.Now().Add(roleDelay); ; time.Sleep(keepMissing) {
		secret, err := c.secrets.Get(ctx, name)
		if secret != nil || err != nil || ctx.Err() != nil || time.Now().After(deadline) {
			return secret, err
		}
	}
}

// readSecret takes a Secret that the Role does not name for a missing one.
func (c *cluster) readSecret(ctx context.Context, name string) (*corev1.Secret, time.Duration, error) {
	secret, err := get(ctx, c.client, name, &corev1.Secret{})
	switch {
	case secret != nil:
		return &corev1.Secret{ObjectMeta: metav1.ObjectMeta{Labels: secret.Labels}, Data: secret.Data}, keepSecret, nil
	case apierrors.IsForbidden(err):
		err = nil
	}
	return nil, keepMissing, err
}

func (c *cluster) Artifact(ctx context.Context, stored v1alpha1.Artifact) ([]byte, error) {
	if stored.OCI != "" {
		remote, err := c.remote(ctx, stored)
		if err != nil {
			return nil, err
		}
		return remote.Open(ctx, artifact.Info{Digest: stored.Digest, Size: stored.Size})
	}
	if stored.ConfigMap == "" {
		return nil, errors.New("the Function's status names no ConfigMap")
	}
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	var configMap corev1.ConfigMap
	if err := c.client.Get(ctx, c.client.Key(stored.ConfigMap), &configMap); err != nil {
		return nil, fmt.Errorf("reading its ConfigMap: %w", err)
	}
	return artifact.Open(&configMap, stored.Digest)
}

// FindArtifact is for artifacts in registries.
func (c *cluster) FindArtifact(ctx context.Context, stored v1alpha1.Artifact) error {
	remote, err := c.remote(ctx, stored)
	if err != nil {
		return err
	}
	return remote.Find(ctx, stored.Digest)
}

func (c *cluster) remote(ctx context.Context, stored v1alpha1.Artifact) (artifact.Remote, error) {
	remote := artifact.Remote{Reference: stored.OCI}
	// The manager lets the runner read the Secret once the status names it. Each round waits in Secret.
	for deadline := time.Now().Add(managerDelay); stored.PullSecret != ""; {
		secret, err := c.Secret(ctx, stored.PullSecret)
		if err != nil {
			return remote, fmt.Errorf("reading Secret %s: %w", stored.PullSecret, err)
		}
		if isCredential(secret) {
			remote.Secret = secret.Data
			break
		}
		if secret != nil || ctx.Err() != nil || time.Now().After(deadline) {
			return remote, noCredential(stored.PullSecret)
		}
	}
	return remote, nil
}

func get[T client.Object](ctx context.Context, c *kube.Client, name string, into T) (T, error) {
	if err := c.Get(ctx, c.Key(name), into); err != nil {
		var none T
		return none, client.IgnoreNotFound(err)
	}
	return into, nil
}
