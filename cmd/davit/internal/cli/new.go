package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/util/validation"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/cmd/davit/internal/scaffold"
)

var languages = []string{
	string(v1alpha1.LanguageJavaScript), string(v1alpha1.LanguageTypeScript),
	string(v1alpha1.LanguageAssemblyScript), string(v1alpha1.LanguageWASM),
}

const nameRule = "up to 63 lower-case letters, digits and inner dashes"

func newNewCommand() *cobra.Command {
	var project scaffold.Project
	cmd := &cobra.Command{
		Use:   "new NAME",
		Short: "Start a Function in a new folder",
		Long: `Create the folder NAME with working code, types for an editor, a Function, an
Execution and a kustomization. For wasm, the code is a Go program.`,
		Example: `  # Run it on this machine
  davit new greet --language typescript
  davit run greet/main.ts --input '{"name":"Ada"}'

  # Run it in the namespace shop of a cluster
  davit new hello -n shop
  kubectl apply -k hello`,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	language := cmd.Flags().String("language", languages[0], "javascript, typescript, assemblyscript or wasm")
	completeFlag(cmd, "language", languages...)
	cmd.Flags().StringVarP(&project.Namespace, "namespace", "n", "", "namespace for the kustomization (default none)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		project.Language = v1alpha1.Language(strings.ToLower(*language))
		switch {
		case len(args) != 1:
			return usageError(cmd, errors.New("name one Function to start"))
		case len(validation.IsDNS1123Label(args[0])) > 0:
			return usageError(cmd, fmt.Errorf("%q cannot name a Function; use %s", args[0], nameRule))
		case project.Namespace != "" && len(validation.IsDNS1123Label(project.Namespace)) > 0:
			return usageError(cmd, fmt.Errorf("%q cannot name a namespace; use %s", project.Namespace, nameRule))
		case !slices.Contains(languages, string(project.Language)):
			return usageError(cmd, fmt.Errorf("unknown language %q; use one of %s", *language, strings.Join(languages, ", ")))
		}
		project.Name = args[0]
		if err := project.Write(project.Name); errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s exists already; choose another name, or remove it", project.Name)
		} else if err != nil {
			return failed(err)
		}
		return failed(printLine(cmd.OutOrStdout(), nextSteps(cmd.Root().DisplayName(), project)))
	}
	return cmd
}

func nextSteps(program string, project scaffold.Project) string {
	var push, namespace string
	entry := project.Name + "/" + project.Entry()
	if project.Language == v1alpha1.LanguageWASM {
		push = fmt.Sprintf("  %s push %s REF   # and put what it prints in %s/function.yaml\n", program, entry, project.Name)
	}
	if project.Namespace != "" {
		namespace = " -n " + project.Namespace
	}
	return fmt.Sprintf(`Created the folder %[1]s. Run it here:

  %[2]s run %[3]s --input '{"name":"Ada"}'

or in a cluster:

%[4]s  kubectl apply -k %[1]s
  %[2]s invoke %[1]s%[5]s --input '{"name":"Ada"}'`, project.Name, program, entry, push, namespace)
}
