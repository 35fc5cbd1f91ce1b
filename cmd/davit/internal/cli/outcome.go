package cli

import (
	"context"
	"fmt"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// warningLogger keeps a one-shot command quiet unless something is amiss.
func warningLogger(cmd *cobra.Command) *slog.Logger {
	return slog.New(withoutGuestLines{slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn})})
}

// withoutGuestLines drops a runner's copies of the lines that printLogs shows.
type withoutGuestLines struct{ slog.Handler }

func (h withoutGuestLines) Handle(ctx context.Context, record slog.Record) error {
	if record.Message == names.GuestLogMessage {
		return nil
	}
	return h.Handler.Handle(ctx, record)
}

func (h withoutGuestLines) WithAttrs(attrs []slog.Attr) slog.Handler {
	return withoutGuestLines{h.Handler.WithAttrs(attrs)}
}

func printLogs(cmd *cobra.Command, prefix string, lines ...v1alpha1.LogLine) {
	for _, line := range lines {
		_ = printLine(cmd.ErrOrStderr(), formatLog(prefix, line))
	}
}

// formatLog indents a message's further lines, so that none can pass for a line of its own.
func formatLog(prefix string, line v1alpha1.LogLine) string {
	return fmt.Sprintf("%s[%s] %s", prefix, line.Level, strings.ReplaceAll(line.Message, "\n", "\n    "))
}

func failureOf(execution *v1alpha1.Execution) error {
	if fault := execution.Status.Error; fault != nil {
		return fmt.Errorf("%s: %s", fault.Reason, fault.Message)
	}
	return nil
}

func printOutput(cmd *cobra.Command, execution *v1alpha1.Execution) error {
	output := "null"
	if status := execution.Status; status.OutputJSON != "" {
		output = status.OutputJSON
	} else if status.Output != nil {
		output = htmlUnescaper.Replace(string(status.Output.Raw))
	}
	return failed(printLine(cmd.OutOrStdout(), output))
}

// htmlUnescaper undoes the escapes that an API server adds to JSON. The first
// pair keeps an escaped backslash from being read as the start of one.
var htmlUnescaper = strings.NewReplacer(`\\`, `\\`, `\u003c`, "<", `\u003e`, ">", `\u0026`, "&")
