// Package controllers is Davit's manager: it builds Functions, keeps a runner
// in each namespace that has one, and looks after Executions.
package controllers

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/controllers/internal/builds"
)

// Options configure a manager.
type Options struct {
	// Local runs builds as child processes and runners inside this process, on
	// loopback ports. It needs an API server, but no nodes.
	Local bool
	// Transport lets a test stand in for the network of a namespace's local
	// runner. It gets the calls to hosts that the Tenant allows.
	Transport func(namespace string) http.RoundTripper

	// RunnerImage holds the davit program. It is required unless Local is set.
	RunnerImage string
	// BuilderImage holds the davit program and the AssemblyScript toolchain. It
	// is required unless Local is set.
	BuilderImage string
	// ImagePullPolicy applies to both images. By default Kubernetes chooses.
	ImagePullPolicy corev1.PullPolicy
	// ImagePullSecrets name Secrets that must exist in each tenant's namespace.
	ImagePullSecrets []string
	// DisableNetworkPolicies gives runner and build pods no NetworkPolicy.
	DisableNetworkPolicies bool
	// APIServerByPort lets those pods reach the API server's port at any address,
	// for network plugins such as Cilium that cannot match its own addresses.
	APIServerByPort bool
	// MaxBuildJobs is how many build Jobs run at once. The default is 16.
	MaxBuildJobs int
	// MaxBuildJobsPerTenant is how many of them one namespace may have. The default is 4.
	MaxBuildJobsPerTenant int

	// LeaderElection lets only one of several managers work at a time.
	LeaderElection bool
	// LeaderElectionNamespace holds the lease. The default is the pod's own.
	LeaderElectionNamespace string

	// HealthProbeAddress is where /healthz and /readyz are served. By default they are not.
	HealthProbeAddress string
	// MetricsAddress is where /metrics is served. By default it is not.
	MetricsAddress string

	// Logger takes the logs. The default is slog.Default().
	Logger *slog.Logger
}

func (o Options) jobLimits() builds.Limits {
	const total, perTenant = 16, 4
	return builds.Limits{Total: cmp.Or(o.MaxBuildJobs, total), PerNamespace: cmp.Or(o.MaxBuildJobsPerTenant, perTenant)}
}

func (o Options) validate() error {
	if o.MaxBuildJobs < 0 || o.MaxBuildJobsPerTenant < 0 {
		return errors.New("a limit on build Jobs is negative; give at least 1")
	}
	if o.Local {
		return nil
	}
	if o.RunnerImage == "" || o.BuilderImage == "" {
		return errors.New("a runner image and a builder image are required; name both, or use local mode")
	}
	if o.Transport != nil {
		return errors.New("a Transport cannot reach runners in pods; remove it, or use local mode")
	}
	switch o.ImagePullPolicy {
	case "", corev1.PullAlways, corev1.PullIfNotPresent, corev1.PullNever:
		return nil
	}
	return fmt.Errorf("the image pull policy %q is unknown; use Always, IfNotPresent or Never", o.ImagePullPolicy)
}
