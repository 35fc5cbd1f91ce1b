package cli

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/buildjob"
)

func newBuildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:    "build",
		Short:  "The steps of a build Job",
		Hidden: true,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return usageError(cmd, errors.New("name a step of a build Job: compile or publish"))
		},
	}
	workspace := cmd.PersistentFlags().String("workspace", "/workspace", "folder that the two steps share")
	cmd.AddCommand(newCompileCommand(workspace), newPublishCommand(workspace))
	return cmd
}

func newCompileCommand(workspace *string) *cobra.Command {
	cmd := &cobra.Command{Use: "compile", Short: "Compile a source into the workspace, with no credential", Args: cobra.NoArgs}
	source := cmd.Flags().String("source", "/source/main.ts", "AssemblyScript file to compile")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return failed(buildjob.Compile(cmd.Context(), *source, *workspace))
	}
	return cmd
}

func newPublishCommand(workspace *string) *cobra.Command {
	cmd := &cobra.Command{Use: "publish", Short: "Check what was compiled or pulled, and store it in the cluster", Args: cobra.NoArgs}
	metadata := cmd.Flags().String("metadata", "", "metadata of the ConfigMap to create, as JSON (required)")
	var publication buildjob.Publication
	cmd.Flags().StringVar(&publication.Pull, "pull", "", "reference of a built module to take, in place of the workspace's")
	cmd.Flags().StringVar(&publication.PullSecret, "pull-secret", "", "folder with the .dockerconfigjson and ca.crt for --pull")
	cmd.Flags().StringVar(&publication.Store, "store", "", "repository that keeps the module")
	cmd.Flags().StringVar(&publication.StoreSecret, "store-secret", "", "folder with the .dockerconfigjson and ca.crt for --store")
	var cluster clusterFlags
	cluster.bind(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		publication.Workspace = *workspace
		if err := json.Unmarshal([]byte(*metadata), &publication.Record); err != nil {
			return usageError(cmd, fmt.Errorf("--metadata must be an object's metadata as JSON: %w", err))
		}
		config, err := cluster.config()
		if err != nil {
			return err
		}
		return failed(buildjob.Publish(cmd.Context(), config, publication))
	}
	return cmd
}
