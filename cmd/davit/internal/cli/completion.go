package cli

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/remote"
)

// completionTimeout keeps a cluster that is out of reach from freezing the shell.
const completionTimeout = 5 * time.Second

// describeCompletion rewords the command that cobra provides.
func describeCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	cmd, _, err := root.Find([]string{"completion"})
	cobra.CheckErr(err)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return usageError(cmd, errors.New("name a shell: bash, fish, powershell or zsh"))
	}
	cmd.Short = "Print a shell's completion script"
	cmd.Long = `Print a script that completes commands, flags, contexts, namespaces and the
names of Functions. Bash also needs the package bash-completion.

kubectl's own completion covers the plugin once this program is also on the
PATH under the name ` + pluginCompleter + `.`
	cmd.Example = `  # In this shell
  source <(davit completion bash)

  # For the kubectl plugin
  ln -s "$(command -v ` + pluginName + `)" ~/.local/bin/` + pluginCompleter
}

func completeFlag(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// offer keeps the names that start with what was typed.
func offer(names []string, typed string) ([]string, cobra.ShellCompDirective) {
	return slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, typed) }), cobra.ShellCompDirectiveNoFileComp
}

func (f *clusterFlags) completeContexts(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	kubeconfig, _ := f.loader().RawConfig()
	return offer(slices.Sorted(maps.Keys(kubeconfig.Contexts)), typed)
}

func (f *namespaceFlags) completeNamespaces(cmd *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return offer(f.lookUp(cmd, (*remote.Namespace).Siblings), typed)
}

func (f *namespaceFlags) completeFunctions(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return offer(nil, typed)
	}
	return offer(f.lookUp(cmd, (*remote.Namespace).FunctionNames), typed)
}

// lookUp returns nothing after an error, since a shell has no place for one.
func (f *namespaceFlags) lookUp(cmd *cobra.Command, list func(*remote.Namespace, context.Context) ([]string, error)) []string {
	namespace, err := f.connect()
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), completionTimeout)
	defer cancel()
	names, _ := list(namespace, ctx)
	return names
}
