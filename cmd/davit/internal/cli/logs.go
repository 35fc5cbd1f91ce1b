package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"davit.dev/davit/cmd/davit/internal/remote"
)

type logsFlags struct {
	target             namespaceFlags
	request            remote.LogRequest
	since              time.Duration
	prefix, timestamps bool
	output             outputFlag
}

func newLogsCommand() *cobra.Command {
	var logs logsFlags
	cmd := &cobra.Command{
		Use:   "logs FUNCTION",
		Short: "Print what a Function has logged in a cluster",
		Long: `Print a Function's log lines from all runner pods, in order of time. A line
from an Execution starts with its name. A call over HTTP that failed shows its
request id, reason and stack. Debug lines are only in an Execution's status.
You need the right to list and watch pods, and to get pods/log.`,
		Example: `  # The last 20 lines
  davit logs greet --tail 20

  # Follow every replica, also those that start later
  davit logs greet -n shop -f --prefix

  # One JSON object a line
  davit logs greet --since 1h -o json`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if logs.request.Function, err = functionName(args); err == nil && logs.since < 0 {
				err = errors.New("--since must not be negative")
			}
			if err != nil {
				return usageError(cmd, err)
			}
			return logs.run(cmd)
		},
	}
	flags := cmd.Flags()
	flags.BoolVarP(&logs.request.Follow, "follow", "f", false, "go on printing new lines until interrupted")
	flags.IntVar(&logs.request.Tail, "tail", -1, "how many of the latest lines to print; -1 is all")
	flags.DurationVar(&logs.since, "since", 0, "print only lines newer than this, such as 10m (default all)")
	flags.BoolVar(&logs.prefix, "prefix", false, "start each line with its pod")
	flags.BoolVar(&logs.timestamps, "timestamps", false, "start each line with its time")
	logs.output.bind(cmd, "each line")
	logs.target.bind(cmd)
	return cmd
}

func (l *logsFlags) run(cmd *cobra.Command) error {
	namespace, err := l.target.connect()
	if err != nil {
		return err
	}
	if l.since > 0 {
		l.request.Since = time.Now().Add(-l.since)
	}
	waiting := "reading the logs"
	if l.request.Follow {
		waiting = "waiting for a first line"
	}
	progress := showProgress(cmd, waiting)
	defer progress.Stop()
	l.request.Warn = func(err error) { warn(cmd, err.Error()) }
	l.request.Print = func(line remote.Line) error {
		progress.Set("")
		return l.print(cmd, line)
	}
	err = namespace.Logs(cmd.Context(), l.request)
	if l.request.Follow && cmd.Context().Err() != nil {
		return nil
	}
	return failed(err)
}

func (l *logsFlags) print(cmd *cobra.Command, line remote.Line) error {
	if l.output != "" {
		return l.output.printItem(cmd, line)
	}
	prefix := ""
	if l.prefix && line.Pod != "" {
		prefix += "[pod/" + line.Pod + "] "
	}
	if l.timestamps {
		prefix += line.Time.UTC().Format("2006-01-02T15:04:05.000Z ")
	}
	if line.Execution != "" {
		prefix += line.Execution + ": "
	}
	if line.RequestID != "" {
		prefix += "request " + line.RequestID + ": "
	}
	if line.Reason != "" {
		line.Message = line.Reason + ": " + line.Message
	}
	if line.Suppressed > 0 {
		line.Message += fmt.Sprintf("\n(%d earlier failures with this reason were not logged)", line.Suppressed)
	}
	return printLine(cmd.OutOrStdout(), formatLog(prefix, line.LogLine))
}
