package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"k8s.io/apimachinery/pkg/util/wait"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testenv"
)

const (
	samples = "config/samples"
	outputs = `jsonpath={range .items[*]}{.metadata.name}: {.spec.input} -> {.status.output}{"\n"}{end}`
	// patience covers installing the AssemblyScript compiler over a slow network.
	patience = 5 * time.Minute
)

// showSamples runs the samples and prints their results. The manager's log is
// shown only if that fails.
func showSamples(ctx context.Context, env *testenv.Env) error {
	var logs bytes.Buffer
	err := withManager(ctx, env.Kubeconfig, &logs, func(ctx context.Context) error {
		if err := show(ctx, env, "apply", "-k", samples); err != nil {
			return err
		}
		say("Waiting for the results (seconds; the first run also installs the AssemblyScript compiler with npm)")
		outcome := awaitExecutions(ctx, env)
		return errors.Join(outcome,
			show(ctx, env, "get", "functions,executions"),
			show(ctx, env, "get", "executions", "-o", outputs))
	})
	if err != nil {
		return fmt.Errorf("%w\n\nThe manager's log:\n%s", err, &logs)
	}
	return nil
}

// show prints a kubectl command and its output.
func show(ctx context.Context, env *testenv.Env, args ...string) error {
	output, err := env.Kubectl(ctx, "", args...)
	if err == nil {
		fmt.Printf("\n$ kubectl %s\n%s", shellWords(args...), output)
	}
	return err
}

// awaitExecutions returns once every Execution has completed, or one has failed.
func awaitExecutions(ctx context.Context, env *testenv.Env) error {
	err := wait.PollUntilContextTimeout(ctx, 200*time.Millisecond, patience, true, func(ctx context.Context) (bool, error) {
		var executions v1alpha1.ExecutionList
		if err := env.Client.List(ctx, &executions); err != nil {
			return false, err
		}
		completed := len(executions.Items) > 0
		for _, execution := range executions.Items {
			if failure := execution.Status.Error; failure != nil {
				return false, fmt.Errorf("%s failed with %s: %s", execution.Name, failure.Reason, failure.Message)
			}
			completed = completed && execution.Status.Phase == v1alpha1.ExecutionCompleted
		}
		return completed, nil
	})
	if err != nil {
		return fmt.Errorf("waiting for the Executions: %w", err)
	}
	return nil
}
