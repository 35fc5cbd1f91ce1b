package cli

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"davit.dev/davit/controllers"
)

func newManagerCommand() *cobra.Command {
	var (
		options controllers.Options
		cluster clusterFlags
		log     logFlags
	)
	cmd := &cobra.Command{
		Use:   "manager",
		Short: "Run the controllers",
		Long: `Run the controllers that build Functions and give each namespace its runner.

With --local, builds and runners run on this machine, so any API server that
has Davit's CRDs will do, even one without nodes.`,
		Example: "  davit manager --local --kubeconfig ./kubeconfig",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options.RunnerImage = cmp.Or(options.RunnerImage, os.Getenv("DAVIT_RUNNER_IMAGE"))
			options.BuilderImage = cmp.Or(options.BuilderImage, os.Getenv("DAVIT_BUILDER_IMAGE"))
			if !options.Local && (options.RunnerImage == "" || options.BuilderImage == "") {
				return usageError(cmd, errors.New("pass --runner-image and --builder-image, or --local"))
			}
			config, err := cluster.config()
			if err != nil {
				return err
			}
			options.Logger = log.install(cmd)
			return failed(controllers.Run(cmd.Context(), config, options))
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&options.Local, "local", false, "build and run Functions on this machine, not in pods")
	flags.StringVar(&options.RunnerImage, "runner-image", "", "image that holds davit (default $DAVIT_RUNNER_IMAGE)")
	flags.StringVar(&options.BuilderImage, "builder-image", "", "image that holds davit and the AssemblyScript toolchain (default $DAVIT_BUILDER_IMAGE)")
	flags.StringVar((*string)(&options.ImagePullPolicy), "image-pull-policy", "", "Always, IfNotPresent or Never, for both images")
	flags.StringSliceVar(&options.ImagePullSecrets, "image-pull-secret", nil, "Secret in each tenant's namespace that may pull the images (repeatable)")
	flags.BoolVar(&options.DisableNetworkPolicies, "disable-network-policies", false, "give runner and build pods no NetworkPolicy")
	flags.BoolVar(&options.APIServerByPort, "api-server-by-port", false, "let NetworkPolicies allow the API server's port at any address, as Cilium needs")
	flags.IntVar(&options.MaxBuildJobs, "max-build-jobs", 0, "build Jobs that may run at once in all (default 16)")
	flags.IntVar(&options.MaxBuildJobsPerTenant, "max-build-jobs-per-tenant", 0, "build Jobs that may run at once in a namespace (default 4)")
	flags.BoolVar(&options.LeaderElection, "leader-elect", false, "let only one of several managers work at a time")
	flags.StringVar(&options.LeaderElectionNamespace, "leader-election-namespace", "", "namespace of the leader's lease (default the pod's own)")
	flags.StringVar(&options.HealthProbeAddress, "health-probe-bind-address", "", "address for /healthz and /readyz, such as :8081 (default off)")
	flags.StringVar(&options.MetricsAddress, "metrics-bind-address", "", "address for /metrics, such as :8080 (default off)")
	cluster.bind(cmd)
	log.bind(cmd)
	return cmd
}
