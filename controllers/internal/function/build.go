package function

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/internal/buildkey"
	"davit.dev/davit/internal/conditions"
)

// buildState is where the build of a Function's current source stands.
type buildState struct {
	builds.Progress
	// name is the build's, or "" while there is no source.
	name string
	// hosted says that the build is left with its Host.
	hosted bool
	// err is a failure that the Progress shows, and that calls for a retry.
	err error
}

// advance moves a Function's build on, and puts the phase and the artifacts in its status.
func (r *Reconciler) advance(ctx context.Context, function *v1alpha1.Function, policy v1alpha1.TenantSpec,
) (buildState, error) {
	status := &function.Status
	status.CompileError = ""
	if status.ObservedGeneration != function.Generation {
		status.ResolvedSource = ""
	}
	if err := r.dropLostArtifact(ctx, function); err != nil {
		return buildState{}, err
	}
	state, err := r.step(ctx, function, policy)
	if err != nil {
		return buildState{}, err
	}
	status.Phase = state.Phase
	// A new toolchain or store is no edit, so it must not stop a Function that is recreated.
	if function.Spec.UpdateStrategy == v1alpha1.UpdateRecreate && status.Artifact != nil &&
		!buildkey.SameSource(status.Artifact.BuildKey, status.BuildKey) {
		serve(status, nil)
	}
	return state, nil
}

func (r *Reconciler) step(ctx context.Context, function *v1alpha1.Function, policy v1alpha1.TenantSpec,
) (buildState, error) {
	status := &function.Status
	build, err := r.plan(ctx, function, policy)
	if missing, ok := errors.AsType[*sourceError](err); ok {
		status.BuildKey = ""
		return buildState{Progress: missing.Progress}, nil
	}
	if err != nil {
		return buildState{}, err
	}

	state := buildState{name: build.Name}
	if status.BuildKey != build.Key {
		// Every new source passes through Pending. Storing it brings the next reconcile.
		status.BuildKey = build.Key
		state.Progress = builds.Queued("Waiting to be built")
		return state, nil
	}
	var mustBuild bool
	if state.Progress, mustBuild, state.err = r.follow(ctx, status, build); mustBuild {
		state.Progress, state.err = r.Builds.Ensure(ctx, build)
		state.hosted = state.err == nil
	}
	if state.err != nil {
		state.Progress = builds.Broken(state.err)
	}
	return state, nil
}

// follow takes a build's outcome if it has one or can borrow one, and waits for one that is on its way.
func (r *Reconciler) follow(ctx context.Context, status *v1alpha1.FunctionStatus, build builds.Build,
) (_ builds.Progress, mustBuild bool, _ error) {
	record, err := r.Records.Outcome(ctx, build, *status)
	if err != nil || record.Exists() {
		return adopt(status, record), false, err
	}
	withdraw(status, build.Name)
	// In this order, no outcome that settles meanwhile is missed.
	first := r.flights.Join(build)
	if record, err = r.Records.Borrow(ctx, build, *status); err != nil || record.Exists() {
		return adopt(status, record), false, err
	}
	waiting := fmt.Sprintf("Waiting for Function %s, which builds the same code; its status says how far it is", first.Name)
	return builds.Queued(waiting), first == build.Function, nil
}

// adopt puts a record's outcome, if it has one, in a status.
func adopt(status *v1alpha1.FunctionStatus, record builds.Record) builds.Progress {
	switch {
	case record.Artifact != nil:
		serve(status, record.Artifact)
		status.ResolvedSource = cmp.Or(status.ResolvedSource, record.ResolvedSource)
		return builds.Progress{Phase: v1alpha1.FunctionReady, Verdict: conditions.Ready(v1alpha1.ReasonServing, "Serving")}
	case record.Failure != nil:
		status.CompileError = record.Failure.Error()
		summary, _, _ := strings.Cut(status.CompileError, "\n")
		return builds.Progress{Phase: v1alpha1.FunctionFailed, Verdict: conditions.Stalled(v1alpha1.ReasonCompileError, summary)}
	}
	return builds.Progress{}
}

// settled reports whether a cached status already shows the outcome that the latest one has.
func settled(cached, latest v1alpha1.FunctionStatus) bool {
	return cached.BuildKey == latest.BuildKey && cached.Phase == latest.Phase &&
		(latest.Phase == v1alpha1.FunctionReady || latest.Phase == v1alpha1.FunctionFailed)
}

// dropLostArtifact stops offering an artifact that was deleted or damaged.
func (r *Reconciler) dropLostArtifact(ctx context.Context, function *v1alpha1.Function) error {
	serving := function.Status.Artifact
	if serving == nil {
		return nil
	}
	intact, err := r.Records.Intact(ctx, function.Namespace, *serving)
	if err == nil && !intact {
		withdraw(&function.Status, serving.ConfigMap)
	}
	return err
}
