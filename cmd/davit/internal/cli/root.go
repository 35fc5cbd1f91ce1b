// Package cli defines the commands of the davit program.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/terminal"
)

// Exit statuses, besides 0.
const (
	exitFailed = 1
	exitUsage  = 2
)

// The names under which kubectl looks for a plugin and its completion.
const (
	pluginName      = "kubectl-davit"
	pluginCompleter = "kubectl_complete-davit"
)

// failure is an error of the work itself. Any other error is one of usage or
// of the input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

// Main runs the command line args, whose first word is the program's name, and
// returns the exit status.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for an orderly end, and a second one kills.
	context.AfterFunc(ctx, stop)

	program, args := filepath.Base(args[0]), args[1:]
	if program == pluginCompleter {
		args = append([]string{cobra.ShellCompRequestCmd}, args...)
	}
	root := newRootCommand(program)
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return 0
	}
	_ = printLine(root.ErrOrStderr(), "error: "+err.Error())
	if _, isFailure := errors.AsType[failure](err); isFailure {
		return exitFailed
	}
	return exitUsage
}

func newRootCommand(program string) *cobra.Command {
	root := &cobra.Command{
		Use:   "davit",
		Short: "Run tenants' extension code in a sandbox, on Kubernetes or on this machine",
		Long: `Davit builds JavaScript, TypeScript, AssemblyScript and WASM, runs it in a
sandbox, and makes its outbound calls for it, to allowed hosts only.

Results go to standard output, logs and errors to standard error. The exit
status is 0 for success, 1 if a build or a guest failed, and 2 for wrong usage
or unreadable input.`,
		Example: `  davit new greet
  davit run greet/main.js --input '{"name":"Ada"}'`,
		Version:       readVersion().String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(usageError)
	addGroup(root, "With no cluster:", newNewCommand(), newRunCommand(), newServeCommand(), newCheckCommand(), newBundleCommand(), newPushCommand())
	addGroup(root, "With a cluster:", newInvokeCommand(), newLogsCommand())
	addGroup(root, "Parts of the operator:", newManagerCommand(), newRunnerCommand(), newBuildCommand())
	root.AddCommand(newVersionCommand())
	describeCompletion(root)
	if program == pluginName {
		presentAsPlugin(root)
	}
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
}

// presentAsPlugin makes the help show commands as a kubectl user types them.
func presentAsPlugin(root *cobra.Command) {
	const typed = "kubectl davit"
	root.Annotations = map[string]string{cobra.CommandDisplayNameAnnotation: typed}
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		cmd.Example = strings.ReplaceAll(cmd.Example, " davit ", " "+typed+" ")
	}
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath())
}

// printLine is how all text from guests and files reaches the user.
func printLine(w io.Writer, text string) error {
	_, err := fmt.Fprintln(w, terminal.Escape(text))
	return err
}
