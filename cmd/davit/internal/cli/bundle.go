package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	metavalidation "k8s.io/apimachinery/pkg/api/validation"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/cmd/davit/internal/bundle"
	"davit.dev/davit/cmd/davit/internal/offline"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/names"
)

type bundleFlags struct {
	function bundle.Function
	language string
	output   string
	minify   bool
}

func newBundleCommand() *cobra.Command {
	var options bundleFlags
	cmd := &cobra.Command{
		Use:   "bundle FILE",
		Short: "Print a Function that holds a file and all that it imports",
		Long: `Join a JavaScript or TypeScript file, the files that it imports and its
installed npm packages into one module, build it, and print it as a Function.

The same files give the same text on every machine, so it can live in Git.
Code that would pass a Function's 512 KiB is minified.`,
		Example: `  # Write a manifest to commit
  davit bundle src/main.ts --name orders > function.yaml

  # Bind an EndpointConfig under the name that the code uses, and apply
  davit bundle sync.ts --endpoint primary=crm | kubectl apply --server-side -f -

  # Print only the code, for a ConfigMap
  davit bundle src/main.ts --minify -o source > main.js`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) != 1:
				return usageError(cmd, errors.New("name one entry file"))
			case options.output != "yaml" && options.output != "json" && options.output != "source":
				return usageError(cmd, fmt.Errorf("unknown output format %q; use yaml, json or source", options.output))
			case args[0] == manifest.Stdin && options.function.Name == "" && options.output != "source":
				return usageError(cmd, errors.New("pass --name for code from standard input"))
			}
			defer showProgress(cmd, "bundling and building").Stop()
			return options.run(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.function.Name, "name", "", "the Function's name (default the file's)")
	flags.StringVarP(&options.function.Namespace, "namespace", "n", "", "the Function's namespace (default none)")
	flags.StringSliceVar(&options.function.Endpoints, "endpoint", nil, "endpoint to bind, as NAME or NAME=ENDPOINTCONFIG (repeatable)")
	flags.StringVar(&options.language, "language", "", "javascript, typescript or assemblyscript (default by extension)")
	flags.StringVarP(&options.output, "output", "o", "yaml", "yaml, json, or source for the code alone")
	flags.BoolVar(&options.minify, "minify", false, "make the code as small as possible")
	completeFlag(cmd, "output", "yaml", "json", "source")
	completeFlag(cmd, "language", languages...)
	return cmd
}

func (b *bundleFlags) run(cmd *cobra.Command, path string) error {
	source, err := buildFile(cmd, path, b.language)
	if err != nil {
		return err
	}
	if source.Language == v1alpha1.LanguageWASM {
		return usageError(cmd, errors.New("a WASM module is no source; publish it with davit push"))
	}
	inline := b.output != "source"
	if b.minify || inline && len(source.Code) > names.MaxInlineSourceBytes {
		if source, err = source.Minified(); err != nil {
			return buildFailure(source, err)
		}
		if err := buildSource(cmd, source); err != nil {
			return err
		}
	}
	if inline && len(source.Code) > names.MaxInlineSourceBytes {
		return failed(fmt.Errorf("the code takes %d KiB at its smallest, and a Function holds %d KiB; import less, or put the "+
			"output of --minify -o source in a ConfigMap, which holds 1 MiB, and name that in sourceFrom.configMapKeyRef",
			len(source.Code)>>10, names.MaxInlineSourceBytes>>10))
	}
	text := string(source.Code)
	if inline {
		if text, err = b.manifest(cmd, path, source); err != nil {
			return err
		}
	}
	return failed(printLine(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n")))
}

func (b *bundleFlags) manifest(cmd *cobra.Command, path string, source offline.Source) (string, error) {
	function := b.function
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	function.Name = cmp.Or(function.Name, strings.NewReplacer(" ", "-", "_", "-", ".", "-").Replace(strings.ToLower(stem)))
	function.Language, function.Source = string(source.Language), string(source.Code)
	text, err := function.JSON()
	if err != nil {
		return "", usageError(cmd, fmt.Errorf("a cluster would refuse this Function; change --name, --namespace or --endpoint:\n%w", err))
	}
	var annotation bytes.Buffer
	if json.HTMLEscape(&annotation, []byte(text)); annotation.Len() > metavalidation.TotalAnnotationSizeLimitB {
		_ = printLine(cmd.ErrOrStderr(), "note: this Function is too large for a client-side apply; use kubectl apply --server-side")
	}
	if b.output == "json" {
		return text, nil
	}
	return function.YAML()
}

// buildFile reads and builds a file, with all that it imports. It reports
// faults at the user's own files and lines.
func buildFile(cmd *cobra.Command, path, language string) (offline.Source, error) {
	source, err := readSource(cmd, path, language)
	if err != nil {
		return source, err
	}
	return source, buildSource(cmd, source)
}

func buildSource(cmd *cobra.Command, source offline.Source) error {
	if _, err := builder.Build(cmd.Context(), source.Source); err != nil {
		return buildFailure(source, err)
	}
	return nil
}
