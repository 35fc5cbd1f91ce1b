package builds

import (
	"context"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
)

// vouchedIndex lists Functions under the keys of the builds whose outcome their status holds.
const vouchedIndex = "vouchedBuild"

// Artifacts returns the artifacts that a status names, newest first.
func Artifacts(status v1alpha1.FunctionStatus) []v1alpha1.Artifact {
	var all []v1alpha1.Artifact
	if status.Artifact != nil {
		all = append(all, *status.Artifact)
	}
	return append(all, status.RetainedArtifacts...)
}

// vouched returns the artifact that a status holds for a build's key, or nil.
// Unlike a record, a status is beyond the reach of a tenant.
func vouched(status v1alpha1.FunctionStatus, key string) *v1alpha1.Artifact {
	for _, known := range Artifacts(status) {
		if known.BuildKey == key {
			return &known
		}
	}
	return nil
}

func vouchedKeys(object client.Object) (keys []string) {
	status := object.(*v1alpha1.Function).Status
	for _, known := range Artifacts(status) {
		keys = append(keys, known.BuildKey)
	}
	if status.CompileError != "" {
		keys = append(keys, status.BuildKey)
	}
	return keys
}

// Borrow gives a build a copy of the record of another Function in its
// namespace, if that one's status vouches for the content. status is the borrower's.
func (r *Records) Borrow(ctx context.Context, build Build, status v1alpha1.FunctionStatus) (Record, error) {
	own := vouched(status, build.Key)
	if own != nil && own.OCI != "" {
		// Deleting a record is how a user has a module pushed again.
		return Record{}, nil
	}
	// Asking the last lender first spares a walk over every Function with this source.
	if last, found := r.lenders.Get(build.sameSource()); found {
		if lender := (&v1alpha1.Function{}); r.client.Get(ctx, last.(client.ObjectKey), lender) == nil {
			if record, err := r.copy(ctx, build, own, lender); err != nil || record.Exists() {
				return record, err
			}
		}
	}
	const candidates = 4
	var lenders v1alpha1.FunctionList
	err := r.client.List(ctx, &lenders, client.InNamespace(build.Function.Namespace),
		client.MatchingFields{vouchedIndex: build.Key}, client.Limit(candidates))
	if err != nil {
		return Record{}, fmt.Errorf("looking for the same build: %w", err)
	}
	for _, lender := range lenders.Items {
		if record, err := r.copy(ctx, build, own, &lender); err != nil || record.Exists() {
			r.lenders.Add(build.sameSource(), client.ObjectKeyFromObject(&lender))
			return record, err
		}
	}
	return Record{}, nil
}

// copy accepts nothing but own, if that is set: the artifact whose record was lost.
func (r *Records) copy(ctx context.Context, build Build, own *v1alpha1.Artifact, lender *v1alpha1.Function,
) (Record, error) {
	original := &corev1.ConfigMap{}
	key := client.ObjectKey{Namespace: lender.Namespace, Name: recordName(lender, build.Key)}
	if err := r.client.Live.Get(ctx, key, original); err != nil {
		return Record{}, client.IgnoreNotFound(err)
	}
	record := lend(lender.Status, build, original)
	if !record.Exists() || own != nil && (record.Artifact == nil || *record.Artifact != *own) {
		return Record{}, nil
	}
	copied := &corev1.ConfigMap{
		ObjectMeta: build.recordMeta(), Immutable: new(true), Data: original.Data, BinaryData: original.BinaryData,
	}
	if err := r.client.Create(ctx, copied); err != nil {
		// A record that came first brings the next reconcile.
		return Record{}, client.IgnoreAlreadyExists(err)
	}
	return record, nil
}

// lend returns what a copy of a record would mean to a build, if the lender's status agrees with it.
func lend(lender v1alpha1.FunctionStatus, build Build, original *corev1.ConfigMap) Record {
	known := vouched(lender, build.Key)
	info, err := verify(original)
	if failure, failed := errors.AsType[*guest.BuildError](err); failed && lender.BuildKey == build.Key &&
		lender.CompileError == failure.Error() {
		return Record{Failure: failure}
	}
	if err != nil || known == nil || !matches(info, *known) {
		return Record{}
	}
	known.ConfigMap = build.Name
	return build.record(info, known)
}

// record returns a build's Record of an artifact.
func (b Build) record(info artifact.Info, built *v1alpha1.Artifact) Record {
	record := Record{Artifact: built}
	if b.pulls() {
		record.ResolvedSource = artifact.Pin(b.From.Reference, info.SourceManifest)
	}
	return record
}
