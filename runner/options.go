// Package runner runs the Functions of one namespace: for its Executions and
// for callers over HTTP, in a cluster or without one. It exports traces when
// OpenTelemetry's standard variables name a collector.
package runner

import (
	"log/slog"
	"net"
	"net/http"
	"time"

	"davit.dev/davit/api/v1alpha1"
)

// Options configure the runner of a cluster's namespace.
type Options struct {
	// Namespace is the namespace to serve. It is required.
	Namespace string
	// Workers is how many calls compute at once. The default is the number of CPUs.
	Workers int
	// MemoryLimit is how many bytes the process and its workers may use in all.
	// Setting it also sets the Go runtime's memory limit, so leave it at zero in
	// a process that does other work.
	MemoryLimit int64
	// Transport lets a test stand in for the network. It gets the calls to hosts
	// that the Tenant allows.
	Transport http.RoundTripper
	// Logger gets the runner's log and the guests'. The default is slog.Default.
	Logger *slog.Logger

	// Name tells this runner from the other replicas: the name of its pod.
	// It is required.
	Name string
	// Listener is where to serve HTTP. It is required, and Run closes it.
	Listener net.Listener
	// MetricsListener, if set, is where to serve /metrics. Run closes it.
	MetricsListener net.Listener
	// Tenant gives the egress allowlist and the limits. The zero value allows no host.
	Tenant v1alpha1.TenantSpec
	// FollowTenant keeps the allowlist in step with the Tenant that is named after
	// the namespace, which the runner must be allowed to get. No Tenant allows no host.
	FollowTenant bool
	// ShutdownDelay is how long to accept connections after the context ends,
	// while the Service stops sending them. Calls that keep coming stretch it up to threefold.
	ShutdownDelay time.Duration
	// Ready, if set, is called once, when the runner starts to serve.
	Ready func()
}
