// Package offline builds and runs Functions on this machine, in the manager's
// place and with the runner's own code.
package offline

import (
	"context"
	"log/slog"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/runner"
)

// Namespace is what one runner serves.
type Namespace struct {
	Name       string
	Objects    runner.Objects
	Executions []*v1alpha1.Execution
}

// Add builds a Function from source and adds it. One that does not build is
// added as Failed, and the error says why.
func (n *Namespace) Add(ctx context.Context, function v1alpha1.Function, source builder.Source) error {
	built, err := builder.Build(ctx, source)
	status := &function.Status
	status.ObservedGeneration = function.Generation
	if err != nil {
		status.Phase, status.CompileError = v1alpha1.FunctionFailed, err.Error()
	} else {
		status.Phase, status.ABI = v1alpha1.FunctionReady, v1alpha1.ABI(built.ABI)
		status.Artifact = &v1alpha1.Artifact{Digest: artifact.Digest(built.Bytes), ABI: status.ABI}
		if n.Objects.Artifacts == nil {
			n.Objects.Artifacts = map[string][]byte{}
		}
		n.Objects.Artifacts[status.Artifact.Digest] = built.Bytes
	}
	n.Objects.Functions = append(n.Objects.Functions, function)
	return err
}

// Execute runs the Executions one by one, and fills in their statuses.
func (n *Namespace) Execute(ctx context.Context, logger *slog.Logger) error {
	standalone, err := runner.NewStandalone(runner.Options{Namespace: n.Name, Workers: 1, Logger: logger})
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
