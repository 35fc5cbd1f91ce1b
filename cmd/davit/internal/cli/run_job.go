package cli

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/runner/pool"
)

func (r *runFlags) runJob(cmd *cobra.Command) error {
	text, err := manifest.ReadText(r.job, cmd.InOrStdin())
	if err != nil {
		return err
	}
	if err := manifest.CheckJSON(text); err != nil {
		return fmt.Errorf("%s is not JSON: %w", r.job, err)
	}
	var job pool.Job
	if err := json.Unmarshal(text, &job); err != nil {
		return fmt.Errorf("%s: %w", r.job, err)
	}
	job.Log = func(level, message string) { printLogs(cmd, "", v1alpha1.LogLine{Level: level, Message: message}) }

	// The pool's deadline covers the build too, and must not come before the job's own.
	const buildAllowance = time.Minute
	workers, err := pool.New(pool.Config{
		Workers:    1,
		RunTimeout: r.timeout + buildAllowance,
		Limits:     pool.Limits{MaxExecutionTime: r.timeout, MaxMemory: r.memory.Value()},
		Logger:     warningLogger(cmd),
	})
	if err != nil {
		return failed(err)
	}
	defer workers.Close()
	output, err := workers.Run(cmd.Context(), job)
	if err != nil {
		return failed(err)
	}
	return failed(printLine(cmd.OutOrStdout(), string(output)))
}
