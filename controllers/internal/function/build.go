package function

import (
	"context"
	"errors"
	"strings"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/conditions"
)

// buildState is where the build of a Function's current source stands.
type buildState struct {
	builds.Progress
	// name is the build's, or "" while there is no source.
	name string
	// err is a failure that the Progress shows, and that calls for a retry.
	err error
}

// advance moves a Function's build on, and puts the phase and the artifacts in its status.
func (r *Reconciler) advance(ctx context.Context, function *v1alpha1.Function, policy v1alpha1.TenantSpec,
) (buildState, error) {
	status := &function.Status
	status.CompileError = ""
	if err := r.dropLostArtifact(ctx, function); err != nil {
		return buildState{}, err
	}
	state, err := r.step(ctx, function, policy)
	if err != nil {
		return buildState{}, err
	}
	status.Phase = state.Phase
	if function.Spec.UpdateStrategy == v1alpha1.UpdateRecreate && status.Phase != v1alpha1.FunctionReady {
		serve(status, nil)
	}
	return state, nil
}

func (r *Reconciler) step(ctx context.Context, function *v1alpha1.Function, policy v1alpha1.TenantSpec,
) (buildState, error) {
	status := &function.Status
	source, err := r.source(ctx, function)
	if missing, ok := errors.AsType[*sourceError](err); ok {
		status.BuildKey = ""
		return buildState{Progress: missing.Progress}, nil
	}
	if err != nil {
		return buildState{}, err
	}

	key := source.Key()
	build := builds.New(function, key, source, policy.Runner)
	state := buildState{name: build.Name}
	if status.BuildKey != key {
		// Every new source passes through Pending. Storing it brings the next reconcile.
		status.BuildKey = key
		state.Progress = builds.Queued("Waiting to be built")
		return state, nil
	}

	state.Progress, state.err = r.follow(ctx, status, build)
	if conflict, ok := errors.AsType[*owned.ConflictError](state.err); ok {
		state.Phase = v1alpha1.FunctionPending
		state.Verdict = conditions.Stalled(v1alpha1.ReasonNameConflict, conflict.Error())
	} else if state.err != nil {
		state.Progress = builds.Broken(state.err.Error())
	}
	return state, nil
}

// follow takes a build's outcome if it has one, and otherwise keeps it going.
func (r *Reconciler) follow(ctx context.Context, status *v1alpha1.FunctionStatus, build builds.Build,
) (builds.Progress, error) {
	key := client.ObjectKey{Namespace: build.Function.Namespace, Name: build.Name}
	record, err := r.Records.Read(ctx, key, knownDigest(*status, build.Name))
	switch {
	case err != nil:
		return builds.Progress{}, err
	case record.Artifact != nil:
		record.Artifact.BuildKey = status.BuildKey
		serve(status, record.Artifact)
		return builds.Progress{
			Phase:   v1alpha1.FunctionReady,
			Verdict: conditions.Ready(v1alpha1.ReasonServing, "Serving"),
		}, nil
	case record.Failure != nil:
		status.CompileError = record.Failure.Error()
		summary, _, _ := strings.Cut(status.CompileError, "\n")
		return builds.Progress{
			Phase:   v1alpha1.FunctionFailed,
			Verdict: conditions.Stalled(v1alpha1.ReasonCompileError, summary),
		}, nil
	}
	withdraw(status, build.Name)
	return r.Builds.Ensure(ctx, build)
}

// dropLostArtifact stops offering an artifact that was deleted or damaged.
func (r *Reconciler) dropLostArtifact(ctx context.Context, function *v1alpha1.Function) error {
	serving := function.Status.Artifact
	if serving == nil {
		return nil
	}
	record, err := r.Records.Read(ctx, client.ObjectKey{Namespace: function.Namespace, Name: serving.ConfigMap}, serving.Digest)
	if _, replaced := errors.AsType[*owned.ConflictError](err); err != nil && !replaced {
		return err
	}
	if record.Artifact == nil {
		withdraw(&function.Status, serving.ConfigMap)
	}
	return nil
}
