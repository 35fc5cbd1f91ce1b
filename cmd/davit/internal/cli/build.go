package cli

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/builder"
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
		return failed(builder.Compile(cmd.Context(), *source, *workspace))
	}
	return cmd
}

func newPublishCommand(workspace *string) *cobra.Command {
	cmd := &cobra.Command{Use: "publish", Short: "Check what was compiled and store it in the cluster", Args: cobra.NoArgs}
	metadata := cmd.Flags().String("metadata", "", "metadata of the ConfigMap to create, as JSON (required)")
	var cluster clusterFlags
	cluster.bind(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var meta metav1.ObjectMeta
		if err := json.Unmarshal([]byte(*metadata), &meta); err != nil {
			return usageError(cmd, fmt.Errorf("--metadata must be an object's metadata as JSON: %w", err))
		}
		config, err := cluster.config()
		if err != nil {
			return err
		}
		return failed(builder.Publish(cmd.Context(), config, *workspace, meta))
	}
	return cmd
}
