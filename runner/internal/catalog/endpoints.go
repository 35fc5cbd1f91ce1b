package catalog

import (
	"context"
	"fmt"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/internal/outbound"
)

// boundEndpoints holds until an EndpointConfig changes.
type boundEndpoints struct {
	epoch    uint64
	outbound *outbound.Function
}

// Outbound returns what makes the Function's outbound calls. It fails if a
// bound EndpointConfig is missing or invalid.
func (c *Catalog) Outbound(ctx context.Context, function *Function) (*outbound.Function, error) {
	epoch := c.configEpoch.Load()
	if bound := function.bound.Load(); bound != nil && bound.epoch == epoch {
		return bound.outbound, nil
	}

	endpoints := make(map[string]endpoint.Endpoint, len(function.bindings))
	for _, binding := range function.bindings {
		config, err := c.config(ctx, binding.ConfigName())
		if err != nil {
			return nil, fmt.Errorf("endpoint %q: %w", binding.Name, err)
		}
		endpoints[binding.Name] = convert(&config.Spec, c.secret)
	}
	config, err := endpoint.NewConfig(endpoints)
	if err != nil {
		return nil, fmt.Errorf("a bound EndpointConfig is invalid: %w", inCamelCase(err))
	}
	bound := &boundEndpoints{epoch: epoch, outbound: c.outbound.Function(config)}
	function.bound.Store(bound)
	return bound.outbound, nil
}

// HasEndpoints reports whether each EndpointConfig that the Function binds is in the cache.
func (c *Catalog) HasEndpoints(function *Function) bool {
	for _, binding := range function.bindings {
		if _, found := c.configs.Load(binding.ConfigName()); !found {
			return false
		}
	}
	return true
}

func (c *Catalog) config(ctx context.Context, name string) (*v1alpha1.EndpointConfig, error) {
	if config, found := c.configs.Load(name); found {
		return config.(*v1alpha1.EndpointConfig), nil
	}
	if c.misses.Allow() {
		ctx, cancel := context.WithTimeout(ctx, readTimeout)
		defer cancel()
		config, err := c.source.EndpointConfig(ctx, name)
		if err != nil {
			return nil, fmt.Errorf("reading EndpointConfig %q: %w", name, err)
		}
		if config != nil {
			return config, nil
		}
	}
	return nil, fmt.Errorf("EndpointConfig %q does not exist; create it or remove the binding", name)
}
