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
	"syscall"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/terminal"
)

// Exit statuses, besides 0.
const (
	exitFailed = 1
	exitUsage  = 2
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

	root := newRootCommand(filepath.Base(args[0]))
	root.SetArgs(args[1:])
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
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	if program == "kubectl-davit" {
		root.Annotations = map[string]string{cobra.CommandDisplayNameAnnotation: "kubectl davit"}
	}
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(newRunCommand(), newServeCommand(), newBundleCommand(), newPushCommand(), newManagerCommand(), newRunnerCommand(), newBuildCommand())
	return root
}

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath())
}

// printLine is how all text from guests and files reaches the user.
func printLine(w io.Writer, text string) error {
	_, err := fmt.Fprintln(w, terminal.Escape(text))
	return err
}
