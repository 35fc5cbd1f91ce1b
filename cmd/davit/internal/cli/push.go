package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/manifest"
)

func newPushCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "push FILE REF",
		Short: "Publish a module as an OCI artifact",
		Long: `Check a WASM module, or compile an AssemblyScript or Go file, and push it to a
registry. The reference that is printed holds the digest: put it in a
Function's sourceFrom.oci.

Logins come from Docker's configuration, as docker login leaves it.`,
		Example: "  davit push greet.wasm reg.example/shop/greet:1",
	}
	caFile := cmd.Flags().String("ca-file", "", "PEM file with the registry's private CA")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) != 2 {
			return usageError(cmd, errors.New("name a module's file and a reference to push it to"))
		}
		target, err := pushTarget(cmd, args[1], *caFile)
		if err != nil {
			return err
		}
		defer showProgress(cmd, "building and pushing").Stop()
		language := v1alpha1.LanguageWASM
		if strings.HasSuffix(args[0], ".ts") {
			language = v1alpha1.LanguageAssemblyScript
		}
		source, err := readSource(cmd, args[0], string(language))
		if err != nil {
			return err
		}
		built, err := builder.Build(cmd.Context(), source.Source)
		if err != nil {
			return failed(fmt.Errorf("nothing was pushed, because Davit cannot run this as %s:\n%w", language, err))
		}
		digest, err := target.Push(cmd.Context(), built.Bytes)
		if err != nil {
			return failed(err)
		}
		return failed(printLine(cmd.OutOrStdout(), artifact.Pin(target.Reference, digest)))
	}
	return cmd
}

func pushTarget(cmd *cobra.Command, reference, caFile string) (artifact.Remote, error) {
	target := artifact.Remote{Reference: reference, UseDockerConfig: true}
	if strings.Contains(reference, "@") {
		return target, usageError(cmd, errors.New("a digest follows from the module; push to a tag"))
	}
	if caFile != "" {
		ca, err := manifest.ReadFile(caFile, cmd.InOrStdin())
		if err != nil {
			return target, err
		}
		target.Secret = map[string][]byte{artifact.CAKey: ca}
	}
	return target, target.Validate()
}
