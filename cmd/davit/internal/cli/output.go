package cli

import (
	"encoding/json"
	"errors"
	"log"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/terminal"
)

// outputFlag is -o. Empty means text for people.
type outputFlag string

func (f *outputFlag) bind(cmd *cobra.Command, what string) {
	cmd.Flags().VarP(f, "output", "o", "print "+what+" as json or yaml")
	completeFlag(cmd, "output", "json", "yaml")
}

func (f *outputFlag) String() string { return string(*f) }
func (f *outputFlag) Type() string   { return "format" }

func (f *outputFlag) Set(format string) error {
	if format != "json" && format != "yaml" {
		return errors.New("use -o json or -o yaml")
	}
	*f = outputFlag(format)
	return nil
}

// print writes a command's one result.
func (f *outputFlag) print(cmd *cobra.Command, value any) error {
	return f.encode(cmd, value, "    ", "")
}

// printItem writes one of a stream of results: a line of JSON, or a YAML document.
func (f *outputFlag) printItem(cmd *cobra.Command, value any) error {
	return f.encode(cmd, value, "", "---\n")
}

func (f *outputFlag) encode(cmd *cobra.Command, value any, indent, separator string) error {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	text := encoded.String()
	if err == nil && *f == "yaml" {
		text, err = terminal.YAML([]byte(text))
		text = separator + text
	}
	if err != nil {
		return failed(err)
	}
	return failed(printLine(cmd.OutOrStdout(), strings.TrimSuffix(text, "\n")))
}

// showProgress starts a line on the terminal that makes way for the command's own input and output.
func showProgress(cmd *cobra.Command, text string) *terminal.Progress {
	progress := terminal.NewProgress(os.Stderr, text)
	cmd.SetIn(progress.Reader(cmd.InOrStdin()))
	cmd.SetOut(progress.Writer(cmd.OutOrStdout()))
	cmd.SetErr(progress.Writer(cmd.ErrOrStderr()))
	log.SetOutput(cmd.ErrOrStderr())
	return progress
}

func warn(cmd *cobra.Command, text string) { _ = printLine(cmd.ErrOrStderr(), "warning: "+text) }
