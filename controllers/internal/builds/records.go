package builds

import (
	"context"
	"errors"
	"fmt"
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

const (
	// rememberedRecords bounds the records whose content need not be read again.
	rememberedRecords = 16 << 10
	rememberedLenders = 1 << 10
)

// errDamaged marks a record that is of no use and could not be deleted yet.
var errDamaged = errors.New("the build's ConfigMap is damaged")

// Record is the outcome of a build: an artifact, a failure, or none yet.
type Record struct {
	Artifact *v1alpha1.Artifact
	Failure  *guest.BuildError
	// ResolvedSource is the reference, by digest, from which Artifact was pulled.
	ResolvedSource string
}

// Exists reports whether there is an outcome.
func (r Record) Exists() bool { return r.Artifact != nil || r.Failure != nil }

// Records reads, shares and prunes the outcomes of builds.
type Records struct {
	client   owned.Client
	verified *lru.Cache // version to artifact.Info
	lenders  *lru.Cache // sameSource to the key of a Function
}

// version identifies one state of one ConfigMap.
type version struct{ uid, resourceVersion string }

func versionOf(object client.Object) version {
	return version{string(object.GetUID()), object.GetResourceVersion()}
}

// NewRecords returns the Records of a manager that has not started yet.
func NewRecords(ctx context.Context, c owned.Client, indexer client.FieldIndexer) (*Records, error) {
	return &Records{client: c, verified: lru.New(rememberedRecords), lenders: lru.New(rememberedLenders)}, errors.Join(
		indexByOwner(ctx, indexer, ConfigMapMetadata()),
		indexer.IndexField(ctx, &v1alpha1.Function{}, vouchedIndex, vouchedKeys))
}

// Outcome returns a build's own record, held to what the Function's status knows of it.
func (r *Records) Outcome(ctx context.Context, build Build, status v1alpha1.FunctionStatus) (Record, error) {
	key := client.ObjectKey{Namespace: build.Function.Namespace, Name: build.Name}
	built, home := vouched(status, build.Key), build.home()
	info, failure, err := r.read(ctx, key, built != nil, func(info artifact.Info) bool {
		return (built == nil || matches(info, *built)) &&
			(info.Manifest != "") == (home.Reference != "") && (info.SourceManifest != "") == build.pulls()
	})
	if info == nil {
		return Record{Failure: failure}, err
	}
	if built == nil {
		built = &v1alpha1.Artifact{
			Digest: info.Digest, Size: info.Size, ABI: v1alpha1.ABI(info.ABI), ConfigMap: build.Name, BuildKey: build.Key,
		}
		if home.Reference != "" {
			built.OCI, built.PullSecret = artifact.Pin(home.Reference, info.Manifest), home.Secret
		}
	}
	return build.record(*info, built), nil
}

// Intact reports whether the record of an artifact that a status names is still there.
func (r *Records) Intact(ctx context.Context, namespace string, known v1alpha1.Artifact) (bool, error) {
	info, _, err := r.read(ctx, client.ObjectKey{Namespace: namespace, Name: known.ConfigMap}, true,
		func(info artifact.Info) bool { return matches(info, known) })
	if _, replaced := errors.AsType[*owned.ConflictError](err); replaced || errors.Is(err, errDamaged) {
		return false, nil
	}
	return info != nil, err
}

// read returns what a record holds, or nothing. known says that it was seen to
// hold an artifact. A record that is damaged or not as expected is deleted, so
// that it is built again.
func (r *Records) read(ctx context.Context, key client.ObjectKey, known bool, expected func(artifact.Info) bool,
) (*artifact.Info, *guest.BuildError, error) {
	if metadata := ConfigMapMetadata(); known && r.client.Get(ctx, key, metadata) == nil {
		remembered, _ := r.verified.Get(versionOf(metadata))
		if info, ok := remembered.(artifact.Info); ok && expected(info) {
			return &info, nil, nil
		}
	}
	configMap := &corev1.ConfigMap{}
	if err := r.client.Live.Get(ctx, key, configMap); err != nil {
		return nil, nil, client.IgnoreNotFound(err)
	}
	if !owned.IsOurs(configMap) {
		return nil, nil, &owned.ConflictError{Kind: "ConfigMap", Name: key.Name}
	}
	info, err := verify(configMap)
	if failure, failed := errors.AsType[*guest.BuildError](err); failed && !known {
		return nil, failure, nil
	}
	if err == nil && !expected(info) {
		err = errors.New("it is not the outcome of this build")
	}
	if err != nil {
		log.FromContext(ctx).Info("Deleting a damaged artifact", "configMap", key.Name, "cause", err.Error())
		if err := r.client.Redo(ctx, configMap); err != nil {
			return nil, nil, fmt.Errorf("%w: %w", errDamaged, err)
		}
		return nil, nil, nil
	}
	r.verified.Add(versionOf(configMap), info)
	return &info, nil, nil
}

// verify checks the content of a record. Content in a registry is left to the runners, which check all they run.
func verify(configMap *corev1.ConfigMap) (artifact.Info, error) {
	info, err := artifact.Describe(configMap)
	if err == nil && info.Manifest == "" {
		_, err = artifact.Open(configMap, info.Digest)
	}
	return info, err
}

func matches(info artifact.Info, known v1alpha1.Artifact) bool {
	return info.Digest == known.Digest && (info.Manifest != "") == (known.OCI != "")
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
