package cli

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/api/resource"

	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
)

const inputUsage = "the argument: JSON, @file, or - for standard input"

// runFlags are the flags of `davit run`, in all three of its forms.
type runFlags struct {
	manifests    manifest.Selection
	job          string
	input        string
	language     string
	output       outputFlag
	allowedHosts allowHostFlag
	timeout      time.Duration
	memory       resource.QuantityValue
}

func newRunCommand() *cobra.Command {
	defaults := guest.DefaultLimits()
	run := runFlags{memory: resource.QuantityValue{Quantity: *resource.NewQuantity(defaults.MemoryBytes, resource.BinarySI)}}
	run.manifests.OnlyNamespace = true
	cmd := &cobra.Command{
		Use:   "run (FILE | -f PATH... | --job FILE)",
		Short: "Build and run code on this machine, with no cluster",
		Long: `Build code, call it in the sandbox that a runner uses, and print its output as
JSON. What the code logs goes to standard error.

The language follows from the file's extension. A .ts file is AssemblyScript if
it exports handle or handler and has no default export. A .go file is compiled
to WASM with your own Go. For any file, - means standard input.`,
		Example: `  # Call a module once
  davit run greet.js --input '{"name":"Ada"}'

  # Take the input from a file, and let an HTTP handler call one host
  davit run handler.wasm --input @order.json --allow-host api.example.com

  # Run every Execution in some manifests, and print them with their status
  davit run -f config/samples -o json

  # Run a job of mechanics-core: code, argument and endpoints in one JSON file
  davit run --job job.json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := run.validate(cmd, args); err != nil {
				return usageError(cmd, err)
			}
			defer showProgress(cmd, "building and running").Stop()
			switch {
			case len(run.manifests.Paths) > 0:
				run.manifests.Paths = append(run.manifests.Paths, args...)
				return run.runManifests(cmd)
			case run.job != "":
				return run.runJob(cmd)
			}
			return run.runFile(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&run.input, "input", "", inputUsage)
	flags.StringVar(&run.language, "language", "", "javascript, typescript, assemblyscript or wasm (default by extension)")
	run.allowedHosts.bind(cmd)
	flags.DurationVar(&run.timeout, "timeout", defaults.Timeout, "how long the call may take")
	flags.Var(&run.memory, "memory", "how much memory the call may use")
	completeFlag(cmd, "language", languages...)
	bindManifests(cmd, &run.manifests, missingNamespaceUsage)
	run.output.bind(cmd, "the Executions of -f, with their status,")
	flags.StringVar(&run.job, "job", "", "JSON file with module_source, arg and config.endpoints, whose hosts it may call")
	return cmd
}

func (r *runFlags) validate(cmd *cobra.Command, args []string) error {
	form, foreign := "a FILE", []string{"output", "recursive", "namespace"}
	switch {
	case len(r.manifests.Paths) > 0:
		form, foreign = "-f", []string{"job", "input", "language", "timeout", "memory"}
	case r.job != "" && len(args) == 0:
		form, foreign = "--job", []string{"input", "language", "allow-host", "output", "recursive", "namespace"}
	case r.job != "" || len(args) != 1:
		return errors.New("name one thing to run: a FILE, -f PATH or --job FILE")
	}
	if index := slices.IndexFunc(foreign, cmd.Flags().Changed); index >= 0 {
		return fmt.Errorf("--%s does not go with %s", foreign[index], form)
	}
	switch {
	case r.timeout < time.Millisecond || r.timeout > 24*time.Hour:
		return errors.New("--timeout must be from 1ms to 24h")
	case r.memory.CmpInt64(1<<20) < 0 || r.memory.CmpInt64(4<<30) > 0:
		return errors.New("--memory must be from 1Mi to 4Gi, such as 128Mi")
	}
	return r.allowedHosts.validate()
}

// allowHostFlag widens the egress allowlist of a command that runs code here.
type allowHostFlag []string

func (f *allowHostFlag) bind(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar((*[]string)(f), "allow-host", nil, "host that the code may call, with its subdomains (repeatable)")
}

func (f *allowHostFlag) validate() error {
	if _, err := egress.NewPolicy(*f, nil); err != nil {
		return fmt.Errorf("--allow-host: %w", err)
	}
	return nil
}
