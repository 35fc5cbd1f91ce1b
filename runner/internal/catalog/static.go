package catalog

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
)

// Content is a namespace's objects by name, and its artifacts by digest.
type Content struct {
	functions map[string]*v1alpha1.Function
	configs   map[string]*v1alpha1.EndpointConfig
	secrets   map[string]*corev1.Secret
	artifacts map[string][]byte
}

// NewContent copies objects that come from no API server, and does to them
// what one would.
func NewContent(functions []v1alpha1.Function, configs []v1alpha1.EndpointConfig, secrets []corev1.Secret, artifacts map[string][]byte) *Content {
	content := &Content{functions: byName(functions), configs: byName(configs), secrets: byName(secrets), artifacts: artifacts}
	for _, function := range content.functions {
		// A version that was saved in a file says nothing about later edits.
		function.ResourceVersion, function.Status.ObservedGeneration = "", function.Generation
	}
	for _, secret := range content.secrets {
		if secret.Data == nil {
			secret.Data = map[string][]byte{}
		}
		for key, value := range secret.StringData {
			secret.Data[key] = []byte(value)
		}
	}
	return content
}

func byName[T any, P interface {
	*T
	metav1.Object
	DeepCopy() *T
}](objects []T) map[string]*T {
	named := make(map[string]*T, len(objects))
	for i := range objects {
		object := P(&objects[i])
		named[object.GetName()] = object.DeepCopy()
	}
	return named
}

// Static is a Source in memory. The zero value is empty.
type Static struct {
	content atomic.Pointer[Content]
}

// Store replaces the content.
func (s *Static) Store(content *Content) { s.content.Store(content) }

func (s *Static) current() *Content { return cmp.Or(s.content.Load(), &Content{}) }

// Function implements Source.
func (s *Static) Function(_ context.Context, name string) (*v1alpha1.Function, error) {
	return s.current().functions[name], nil
}

// EndpointConfig implements Source.
func (s *Static) EndpointConfig(_ context.Context, name string) (*v1alpha1.EndpointConfig, error) {
	return s.current().configs[name], nil
}

// Secret implements Source.
func (s *Static) Secret(_ context.Context, name string) (*corev1.Secret, error) {
	return s.current().secrets[name], nil
}

// Artifact implements Source.
func (s *Static) Artifact(_ context.Context, stored v1alpha1.Artifact) ([]byte, error) {
	content := s.current().artifacts[stored.Digest]
	if artifact.Digest(content) != stored.Digest {
		return nil, errors.New("no content with that digest was loaded")
	}
	return content, nil
}

// FindArtifact implements Source.
func (s *Static) FindArtifact(ctx context.Context, stored v1alpha1.Artifact) error {
	_, err := s.Artifact(ctx, stored)
	return err
}
