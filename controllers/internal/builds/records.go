package builds

import (
	"context"
	"errors"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/lru"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

// +kubebuilder:rbac:groups="",resources=configmaps,verbs=get;list;watch;create;delete

// rememberedRecords bounds the records whose content need not be read again.
const rememberedRecords = 16 << 10

// Record is the outcome of a build. At most one field is set, and neither
// while there is no outcome.
type Record struct {
	Artifact *v1alpha1.Artifact
	Failure  *guest.BuildError
}

// Records reads and prunes the outcomes of builds.
type Records struct {
	client   owned.Client
	verified *lru.Cache // version to v1alpha1.Artifact
}

// version identifies one state of one ConfigMap.
type version struct{ uid, resourceVersion string }

func versionOf(object client.Object) version {
	return version{string(object.GetUID()), object.GetResourceVersion()}
}

// NewRecords returns the Records of a manager that has not started yet.
func NewRecords(ctx context.Context, c owned.Client, indexer client.FieldIndexer) (*Records, error) {
	return &Records{client: c, verified: lru.New(rememberedRecords)}, indexByOwner(ctx, indexer, ConfigMapMetadata())
}

// Read returns a record whose content it has verified. digest is what an
// earlier Read found, or "". A damaged record is deleted and reads as none,
// so that it is built again.
func (r *Records) Read(ctx context.Context, key client.ObjectKey, digest string) (Record, error) {
	if metadata := ConfigMapMetadata(); r.client.Get(ctx, key, metadata) == nil {
		remembered, _ := r.verified.Get(versionOf(metadata))
		if known, ok := remembered.(v1alpha1.Artifact); ok && known.Digest == digest {
			return Record{Artifact: &known}, nil
		}
	}
	configMap := &corev1.ConfigMap{}
	if err := r.client.Live.Get(ctx, key, configMap); err != nil {
		return Record{}, client.IgnoreNotFound(err)
	}
	if !owned.IsOurs(configMap) {
		return Record{}, &owned.ConflictError{Kind: "ConfigMap", Name: key.Name}
	}
	record, err := verify(configMap, digest)
	if err != nil {
		log.FromContext(ctx).Info("Deleting a damaged artifact", "cause", err.Error())
		return Record{}, r.client.Discard(ctx, configMap)
	}
	if record.Artifact != nil {
		r.verified.Add(versionOf(configMap), *record.Artifact)
	}
	return record, nil
}

func verify(configMap *corev1.ConfigMap, digest string) (Record, error) {
	info, err := artifact.Describe(configMap)
	if digest == "" {
		if failure, failed := errors.AsType[*guest.BuildError](err); failed {
			return Record{Failure: failure}, nil
		}
		digest = info.Digest
	}
	if _, err := artifact.Open(configMap, digest); err != nil {
		return Record{}, err
	}
	return Record{Artifact: &v1alpha1.Artifact{
		Digest: info.Digest, Size: info.Size, ConfigMap: configMap.Name, ABI: v1alpha1.ABI(info.ABI),
	}}, nil
}

// Prune deletes a Function's records, except those named in keep.
func (r *Records) Prune(ctx context.Context, function client.ObjectKey, keep ...string) error {
	records, err := configMapsOf(ctx, r.client, function, names.ComponentArtifact)
	for _, record := range records {
		if !slices.Contains(keep, record.Name) {
			err = errors.Join(err, r.client.Discard(ctx, &record))
		}
	}
	return err
}
