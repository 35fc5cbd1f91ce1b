package runner

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"sync"

	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/internal/catalog"
	"davit.dev/davit/runner/internal/executor"
)

// Objects stands in for the content of a namespace.
type Objects struct {
	// Functions are already built: each status has a phase and, if the build
	// succeeded, an ABI and the digest of an artifact.
	Functions []v1alpha1.Function
	// Artifacts holds the built code, by digest.
	Artifacts       map[string][]byte
	EndpointConfigs []v1alpha1.EndpointConfig
	// Secrets need the label davit.dev/credential=true, as in a cluster.
	Secrets []corev1.Secret
	Tenant  v1alpha1.TenantSpec
}

// StandaloneOptions configure a Standalone.
type StandaloneOptions struct {
	// Namespace is the name of the tenant, as guests and callers see it. It is required.
	Namespace string
	// Workers is how many calls compute at once. The default is the number of CPUs.
	Workers int
	// Transport lets a test stand in for the network. It gets the calls to hosts
	// that the Tenant allows.
	Transport http.RoundTripper
	// Logger gets the runner's log and the guests'. The default is slog.Default.
	Logger *slog.Logger
	// MaxExecutionBytes bounds the input and the output of an Execution.
	// The default is a cluster's 256 KiB.
	MaxExecutionBytes int
}

// Standalone is a runner that needs no cluster. As an http.Handler it serves
// /invoke, /v1/execute and the probes. It checks no caller, so serve it on
// loopback only. It is safe for concurrent use.
type Standalone struct {
	core    *core
	source  *catalog.Static
	loading sync.Mutex

	maxExecutionBytes int
}

// NewStandalone returns a Standalone with no Functions. Close it after use.
func NewStandalone(options StandaloneOptions) (*Standalone, error) {
	source := &catalog.Static{}
	shared := Options{Namespace: options.Namespace, Workers: options.Workers, Transport: options.Transport, Logger: options.Logger}
	core, err := newCore(shared, source, nil, "--allow-host or spec.egress of a Tenant")
	if err != nil {
		return nil, err
	}
	return &Standalone{core: core, source: source, maxExecutionBytes: options.MaxExecutionBytes}, nil
}

// Load replaces all objects, which must not change afterwards. Calls in flight
// finish with the old code. After an error, the old objects still serve.
func (s *Standalone) Load(objects Objects) error {
	s.loading.Lock()
	defer s.loading.Unlock()
	for _, config := range objects.EndpointConfigs {
		if err := ValidateEndpointConfig(&config.Spec); err != nil {
			return fmt.Errorf("invalid EndpointConfig %q: spec.%w", config.Name, err)
		}
	}
	if err := s.core.setTenant(objects.Tenant); err != nil {
		return err
	}
	content := catalog.NewContent(objects.Functions, objects.EndpointConfigs, objects.Secrets, objects.Artifacts)
	s.source.Store(content)
	s.core.catalog.Replace(content)
	return nil
}

// Execute runs an Execution and replaces its status with the outcome.
func (s *Standalone) Execute(ctx context.Context, execution *v1alpha1.Execution) {
	executor.Execute(ctx, s.core.caller, execution, s.core.catalog.Cached(execution.Spec.FunctionRef.Name), s.maxExecutionBytes)
}

// ServeHTTP serves the routes.
func (s *Standalone) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.core.handler.ServeHTTP(w, r)
}

// Close ends the workers.
func (s *Standalone) Close() { s.core.close() }
