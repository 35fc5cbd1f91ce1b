package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/api/meta"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

type invokeFlags struct {
	target  namespaceFlags
	input   string
	timeout time.Duration
	output  outputFlag
}

func newInvokeCommand() *cobra.Command {
	var invoke invokeFlags
	cmd := &cobra.Command{
		Use:   "invoke FUNCTION",
		Short: "Run a Function in a cluster",
		Long: `Create an Execution, wait for it, and print its output as JSON. What the code
logs goes to standard error. The Tenant's history limit and TTL prune the
Execution later.`,
		Example: `  # Call a Function of the current namespace
  davit invoke greet --input '{"name":"Ada"}'

  # Take the input from a file, and print the whole Execution
  davit invoke sync -n shop --input @order.json -o yaml`,
		RunE: func(cmd *cobra.Command, args []string) error {
			name, err := functionName(args)
			if err == nil && invoke.timeout < 0 {
				err = errors.New("--timeout must not be negative")
			}
			if err != nil {
				return usageError(cmd, err)
			}
			return invoke.run(cmd, name)
		},
	}
	cmd.Flags().StringVar(&invoke.input, "input", "", inputUsage)
	cmd.Flags().DurationVar(&invoke.timeout, "timeout", 0, "how long to wait for the outcome, such as 30s (default no limit)")
	invoke.output.bind(cmd, "the finished Execution")
	invoke.target.bind(cmd)
	return cmd
}

func (i *invokeFlags) run(cmd *cobra.Command, name string) error {
	input, err := readInput(i.input, cmd.InOrStdin())
	if err != nil {
		return err
	}
	if len(input) > names.MaxExecutionBytes {
		return fmt.Errorf("--input is larger than an Execution's limit of %d KiB; send it to the Function's URL", names.MaxExecutionBytes>>10)
	}
	namespace, err := i.target.connect()
	if err != nil {
		return err
	}
	ctx := cmd.Context()
	if i.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, i.timeout, fmt.Errorf("the --timeout of %s has passed", i.timeout))
		defer cancel()
	}
	progress := showProgress(cmd, "reaching the cluster")
	defer progress.Stop()

	// An Execution would wait ten minutes for a misspelt name.
	function, err := namespace.Function(ctx, name)
	if err != nil {
		return failed(err)
	}
	if function != nil {
		warnOfState(cmd, function.Status)
	}
	execution, err := namespace.Invoke(ctx, name, input, func(execution *v1alpha1.Execution) { progress.Set(describeWait(execution)) })
	if err != nil {
		return failed(err)
	}
	printLogs(cmd, "", execution.Status.Logs...)
	if i.output != "" {
		return failed(errors.Join(i.output.print(cmd, execution), failureOf(execution)))
	}
	if err := failureOf(execution); err != nil {
		return failed(err)
	}
	return printOutput(cmd, execution)
}

// warnOfState tells of old code, and of a wait that will not end by itself.
func warnOfState(cmd *cobra.Command, status v1alpha1.FunctionStatus) {
	needsAction := []string{
		v1alpha1.ReasonBuildFailed, v1alpha1.ReasonSourceUnavailable, v1alpha1.ReasonSecretUnavailable, v1alpha1.ReasonEndpointNotReady,
	}
	if status.Phase == v1alpha1.FunctionFailed && status.Artifact != nil {
		warn(cmd, "the Function's latest code does not build, so its last good code runs:\n"+status.CompileError)
	} else if ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady); ready != nil && slices.Contains(needsAction, ready.Reason) {
		warn(cmd, "the Function is not Ready: "+ready.Message)
	}
}

func describeWait(execution *v1alpha1.Execution) string {
	if ready := meta.FindStatusCondition(execution.Status.Conditions, v1alpha1.ConditionReady); ready != nil {
		return execution.Name + ": " + ready.Message
	}
	return execution.Name + ": waiting for a runner"
}
