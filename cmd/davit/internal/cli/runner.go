package cli

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/resident"
	"davit.dev/davit/runner"
)

const runnerHelp = `Serve the Functions and run the Executions of one namespace. The manager
starts this command in each runner pod, and sets its environment:

  ` + names.EnvPodNamespace + `         the namespace to serve (required)
  ` + names.EnvPodName + `              this replica's name (required)
  ` + names.EnvEgressAllowlist + `  hosts that guests may call, separated by commas
  ` + names.EnvEgressCIDRs + `    non-public ranges to which those hosts may resolve
  ` + names.EnvMaxTimeout + `     cap on every Function's timeout, such as 60s
  ` + names.EnvMaxMemory + `      cap on every Function's memory, such as 512Mi
  ` + names.EnvMemoryLimit + `    bytes that the runner and its workers may use in all

With OTEL_EXPORTER_OTLP_ENDPOINT set, it sends traces there as OTLP over HTTP.`

func newRunnerCommand() *cobra.Command {
	var (
		options                 runner.Options
		address, metricsAddress string
		cluster                 clusterFlags
		log                     logFlags
	)
	cmd := &cobra.Command{
		Use:     "runner",
		Short:   "Serve one namespace's Functions",
		Long:    runnerHelp,
		Example: "  POD_NAMESPACE=shop POD_NAME=debug davit runner --listen 127.0.0.1:8080",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := readRunnerEnvironment(&options); err != nil {
				return usageError(cmd, err)
			}
			config, err := cluster.config()
			if err != nil {
				return err
			}
			if options.Listener, err = new(net.ListenConfig).Listen(cmd.Context(), "tcp", address); err != nil {
				return failed(err)
			}
			if metricsAddress != "" {
				if options.MetricsListener, err = new(net.ListenConfig).Listen(cmd.Context(), "tcp", metricsAddress); err != nil {
					return failed(fmt.Errorf("--metrics-bind-address: %w", err))
				}
			}
			options.Logger = log.install(cmd)
			tuneProcess(&options)
			return failed(runner.Run(cmd.Context(), config, options))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&address, "listen", fmt.Sprint(":", names.RunnerPort), "address for calls and probes")
	flags.StringVar(&metricsAddress, "metrics-bind-address", "", "address for /metrics, such as :9090 (default off)")
	flags.IntVar(&options.Workers, "workers", 0, "calls that compute at once (default the number of CPUs)")
	flags.BoolVar(&options.FollowTenant, "follow-tenant", false, "once started, take the allowed hosts and ranges from the namespace's Tenant")
	flags.DurationVar(&options.ShutdownDelay, "shutdown-delay", 5*time.Second, "how long to accept calls after SIGTERM, while the Service catches up; up to three times that if calls keep coming")
	cluster.bind(cmd)
	log.bind(cmd)
	return cmd
}

// tuneProcess sets up a process that does nothing but run a runner.
func tuneProcess(options *runner.Options) {
	cpus := runtime.GOMAXPROCS(0)
	options.Workers = cmp.Or(options.Workers, cpus)
	// Idle threads spin while they look for work, on the CPUs that workers need.
	runtime.GOMAXPROCS((cpus + 1) / 2)
	resident.TuneForCalls()
	options.Ready = func() {
		debug.FreeOSMemory()
		resident.ShedStartup()
	}
}

func readRunnerEnvironment(options *runner.Options) error {
	options.Namespace, options.Name = os.Getenv(names.EnvPodNamespace), os.Getenv(names.EnvPodName)
	if options.Namespace == "" || options.Name == "" {
		return fmt.Errorf("set %s and %s", names.EnvPodNamespace, names.EnvPodName)
	}
	options.Tenant.Egress.Hosts = listFromEnvironment(names.EnvEgressAllowlist)
	options.Tenant.Egress.CIDRs = listFromEnvironment(names.EnvEgressCIDRs)
	if text := os.Getenv(names.EnvMaxTimeout); text != "" {
		timeout, err := time.ParseDuration(text)
		if err != nil || timeout <= 0 {
			return fmt.Errorf("%s must be a duration such as 60s, not %q", names.EnvMaxTimeout, text)
		}
		options.Tenant.Limits.MaxTimeout = &metav1.Duration{Duration: timeout}
	}
	if text := os.Getenv(names.EnvMaxMemory); text != "" {
		memory, err := resource.ParseQuantity(text)
		if err != nil || memory.Sign() <= 0 {
			return fmt.Errorf("%s must be a size such as 512Mi, not %q", names.EnvMaxMemory, text)
		}
		options.Tenant.Limits.MaxMemory = &memory
	}
	if text := os.Getenv(names.EnvMemoryLimit); text != "" {
		limit, err := strconv.ParseInt(text, 10, 64)
		if err != nil || limit < 0 {
			return fmt.Errorf("%s must be a number of bytes, not %q", names.EnvMemoryLimit, text)
		}
		options.MemoryLimit = limit
	}
	return nil
}

func listFromEnvironment(name string) []string {
	return strings.FieldsFunc(os.Getenv(name), func(char rune) bool { return char == ',' || unicode.IsSpace(char) })
}
