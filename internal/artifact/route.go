package artifact

import (
	"context"
	"errors"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/sandbox/guest"
)

// Route is the way of a build through registries. The zero Route touches none.
type Route struct {
	// From is where a built module comes from, or nil.
	From *Remote
	// To is the repository that keeps the result, or nil. Without one, a module
	// that was pulled stays where it is, and other code goes in the record.
	To *Remote
}

// Produce makes checked code. pulled is the module of Route.From, if there is one.
type Produce func(pulled []byte) (abi guest.ABI, content []byte, err error)

// Record runs a build and returns the ConfigMap that records its outcome: the
// artifact, or what is wrong with the source. After an error, try again.
func (r Route) Record(ctx context.Context, meta metav1.ObjectMeta, produce Produce) (*corev1.ConfigMap, error) {
	record, err := r.deliver(ctx, meta, produce)
	if failure, failed := errors.AsType[*guest.BuildError](err); failed {
		return NewFailureConfigMap(meta, failure), nil
	}
	return record, err
}

func (r Route) deliver(ctx context.Context, meta metav1.ObjectMeta, produce Produce) (_ *corev1.ConfigMap, err error) {
	var (
		info    Info
		content []byte
	)
	if r.From != nil {
		if content, info.SourceManifest, err = r.From.Pull(ctx); err != nil {
			return nil, err
		}
	}
	if info.ABI, content, err = produce(content); err != nil {
		return nil, err
	}
	if r == (Route{}) {
		return NewConfigMap(meta, info.ABI, content)
	}
	info.Digest, info.Size, info.Manifest = Digest(content), int64(len(content)), info.SourceManifest
	if r.To != nil {
		// A registry may collect a manifest that has no tag.
		tagged := *r.To
		tagged.Reference += ":module-" + strings.TrimPrefix(info.Digest, "sha256:")
		if info.Manifest, err = tagged.Push(ctx, content); err != nil {
			return nil, err
		}
	}
	return describing(meta, info), nil
}
