// Package offline builds and runs Functions on this machine, in the manager's
// place and with the runner's own code.
package offline

import (
	"context"
	"errors"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/buildkey"
	"davit.dev/davit/runner"
)

// Namespace is what one runner serves.
type Namespace struct {
	Name       string
	Objects    runner.Objects
	Executions []*v1alpha1.Execution

	// builds holds each Function's latest build, and earlier those that it replaces.
	builds, earlier map[string]build
}

// build is the outcome of one source, with the code that serves after it.
type build struct {
	// key names the source. It is empty when another try might end otherwise.
	key     string
	err     error
	serving *v1alpha1.Artifact
	code    []byte
}

// next builds source, unless b did. After a failure, b's code still serves.
func (b build) next(ctx context.Context, source builder.Source) build {
	key := buildkey.Build{Language: source.Language, Code: source.Code}.Key()
	if b.key == key {
		return b
	}
	built, err := builder.Build(ctx, source)
	b.key, b.err = key, err
	if err == nil {
		b.serving = &v1alpha1.Artifact{Digest: artifact.Digest(built.Bytes), ABI: built.ABI}
		b.code = built.Bytes
	} else if !errors.Is(err, builder.ErrSource) {
		b.key = ""
	}
	return b
}

// Add builds a Function from source and adds it. One that does not build is
// added as Failed, and the error says why.
func (n *Namespace) Add(ctx context.Context, function v1alpha1.Function, source builder.Source) error {
	if n.builds == nil {
		n.builds, n.Objects.Artifacts = map[string]build{}, map[string][]byte{}
	}
	latest := n.earlier[function.Name].next(ctx, source)
	status := v1alpha1.FunctionStatus{Phase: v1alpha1.FunctionReady}
	status.ObservedGeneration = function.Generation
	if latest.err != nil {
		status.Phase, status.CompileError = v1alpha1.FunctionFailed, latest.err.Error()
		if function.Spec.UpdateStrategy == v1alpha1.UpdateRecreate {
			latest.serving, latest.code = nil, nil
		}
	}
	if latest.serving != nil {
		status.Artifact, status.ABI = latest.serving, latest.serving.ABI
		n.Objects.Artifacts[latest.serving.Digest] = latest.code
	}
	function.Status, n.builds[function.Name] = status, latest
	n.Objects.Functions = append(n.Objects.Functions, function)
	return latest.err
}

// Execute runs the Executions one by one, and fills in their statuses.
func (n *Namespace) Execute(ctx context.Context, options runner.StandaloneOptions) error {
	options.Namespace, options.Workers = n.Name, 1
	standalone, err := runner.NewStandalone(options)
	if err != nil {
		return err
	}
	defer standalone.Close()
	if err := standalone.Load(n.Objects); err != nil {
		return err
	}
	for _, execution := range n.Executions {
		standalone.Execute(ctx, execution)
	}
	return nil
}
