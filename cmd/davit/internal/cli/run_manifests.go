package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/cmd/davit/internal/offline"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/runner"
)

func (r *runFlags) runManifests(cmd *cobra.Command) error {
	set, err := manifest.Read(r.manifests, cmd.InOrStdin())
	if err != nil {
		return err
	}
	warnOfUnread(cmd.ErrOrStderr(), set)
	if err := offline.Check(set); err != nil {
		return err
	}
	if len(set.Executions) == 0 {
		return fmt.Errorf("nothing to run: the manifests hold no Execution of %s", v1alpha1.GroupVersion)
	}
	namespaces, err := offline.Build(cmd.Context(), set)
	failures := []error{err}
	for _, namespace := range namespaces {
		if len(namespace.Executions) == 0 {
			continue
		}
		egress := &namespace.Objects.Tenant.Egress
		egress.Hosts = append(egress.Hosts, r.allowedHosts...)
		if err := namespace.Execute(cmd.Context(), runner.StandaloneOptions{Logger: warningLogger(cmd)}); err != nil {
			return failed(err)
		}
	}
	for _, execution := range set.Executions {
		printLogs(cmd, execution.Name+": ", execution.Status.Logs...)
		if err := failureOf(&execution); err != nil {
			failures = append(failures, fmt.Errorf("the Execution %s failed: %w", execution.Name, err))
		} else if r.output == "" {
			failures = append(failures, printOutput(cmd, &execution))
		}
	}
	if r.output != "" {
		failures = append(failures, r.output.print(cmd, map[string]any{"apiVersion": "v1", "kind": "List", "items": set.Executions}))
	}
	return failed(errors.Join(failures...))
}
