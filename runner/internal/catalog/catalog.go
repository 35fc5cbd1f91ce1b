// Package catalog knows a namespace's Functions: the code that each serves, its
// limits and its endpoints.
package catalog

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"

	"golang.org/x/time/rate"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/runner/internal/outbound"
)

// Callers choose the names that they ask for, so reads of unknown ones are rationed.
const (
	missesPerSecond = 50
	missBurst       = 100
)

// Source is the truth that a Catalog caches. An object that does not exist is
// nil, with no error.
type Source interface {
	Function(ctx context.Context, name string) (*v1alpha1.Function, error)
	EndpointConfig(ctx context.Context, name string) (*v1alpha1.EndpointConfig, error)
	Secret(ctx context.Context, name string) (*corev1.Secret, error)
	// Artifact returns bytes that match the artifact's digest.
	Artifact(ctx context.Context, artifact v1alpha1.Artifact) ([]byte, error)
	// FindArtifact says why Artifact would fail, as far as that shows without a download.
	FindArtifact(ctx context.Context, artifact v1alpha1.Artifact) error
}

// Catalog is safe for concurrent use, and its look-ups take no lock.
type Catalog struct {
	// Logger may be replaced before Follow is called.
	Logger *slog.Logger

	source   Source
	outbound *outbound.Service

	functions sync.Map // name to *Function
	configs   sync.Map // name to *v1alpha1.EndpointConfig
	// configEpoch counts the changes of configs.
	configEpoch atomic.Uint64

	// following says that a cluster feeds the Catalog.
	following atomic.Bool

	preloads chan *sandbox.Code
	// monitor is nil unless a cluster feeds the Catalog.
	monitor *monitor

	reads  liveReads
	misses *rate.Limiter
}

// New returns an empty Catalog.
func New(source Source, service *outbound.Service) *Catalog {
	return &Catalog{
		Logger:   slog.Default(),
		source:   source,
		outbound: service,
		preloads: make(chan *sandbox.Code, maxPreloads),
		reads:    liveReads{next: map[string]*liveRead{}},
		misses:   rate.NewLimiter(missesPerSecond, missBurst),
	}
}

// Replace makes content all that the Catalog holds.
func (c *Catalog) Replace(content *Content) {
	for _, config := range content.configs {
		c.putConfig(config)
	}
	for _, function := range content.functions {
		c.put(function)
	}
	for name := range c.functions.Range {
		if content.functions[name.(string)] == nil {
			c.functions.Delete(name)
		}
	}
	for name := range c.configs.Range {
		if content.configs[name.(string)] == nil {
			c.removeConfig(name.(string))
		}
	}
}

// Cached returns a Function without asking the Source, or nil.
func (c *Catalog) Cached(name string) *Function {
	entry, _ := c.functions.Load(name)
	function, _ := entry.(*Function)
	return function
}

// HasPublic reports whether any cached Function takes calls without a token.
func (c *Catalog) HasPublic() bool {
	for _, function := range c.functions.Range {
		if function.(*Function).Public {
			return true
		}
	}
	return false
}

func (c *Catalog) put(object *v1alpha1.Function) {
	function := c.describe(object)
	c.functions.Store(object.Name, function)
	c.monitor.changed(function)
}

func (c *Catalog) putConfig(config *v1alpha1.EndpointConfig) {
	c.configs.Store(config.Name, config)
	c.configEpoch.Add(1)
}

func (c *Catalog) removeConfig(name string) {
	c.configs.Delete(name)
	c.configEpoch.Add(1)
}
