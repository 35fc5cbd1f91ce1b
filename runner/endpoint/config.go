package endpoint

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/internal/urltemplate"
)

// Config is an immutable set of valid, named endpoints. The zero Config is empty.
type Config struct {
	endpoints map[string]Endpoint
}

// NewConfig validates and copies endpoints.
func NewConfig(endpoints map[string]Endpoint) (Config, error) {
	return Config{}.WithEndpointOverrides(endpoints)
}

// WithEndpoint returns a Config in which name is added or replaced.
func (c Config) WithEndpoint(name string, endpoint Endpoint) (Config, error) {
	return c.WithEndpointOverrides(map[string]Endpoint{name: endpoint})
}

// WithEndpointOverrides returns a Config in which all of overrides are added or replaced.
func (c Config) WithEndpointOverrides(overrides map[string]Endpoint) (Config, error) {
	endpoints := make(map[string]Endpoint, len(c.endpoints)+len(overrides))
	maps.Copy(endpoints, c.endpoints)
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		if name == "" {
			return Config{}, errors.New("an endpoint's name must not be empty")
		}
		if err := overrides[name].Validate(); err != nil {
			return Config{}, invalidEndpoint(name, err)
		}
		endpoints[name] = overrides[name].clone()
	}
	return Config{endpoints: endpoints}, nil
}

func invalidEndpoint(name string, cause error) error {
	return fmt.Errorf("invalid endpoint %q: %w", name, cause)
}

// WithoutEndpoint returns a Config that lacks name.
func (c Config) WithoutEndpoint(name string) Config {
	endpoints := maps.Clone(c.endpoints)
	delete(endpoints, name)
	return Config{endpoints: endpoints}
}

// All yields a copy of each endpoint, in the order of their names.
func (c Config) All() iter.Seq2[string, Endpoint] {
	return func(yield func(string, Endpoint) bool) {
		for _, name := range slices.Sorted(maps.Keys(c.endpoints)) {
			if !yield(name, c.endpoints[name].clone()) {
				return
			}
		}
	}
}

// Hosts returns the hosts that the endpoints name, for an egress policy.
// https://{region}.example.com gives example.com; https://{host} gives nothing,
// nor does a host that no policy could hold.
func (c Config) Hosts() []string {
	var hosts []string
	for _, endpoint := range c.endpoints {
		if template, err := urltemplate.Parse(endpoint.URLTemplate); err == nil && isAllowable(template.Domain()) {
			hosts = append(hosts, template.Domain())
		}
	}
	slices.Sort(hosts)
	return slices.Compact(hosts)
}

func isAllowable(host string) bool {
	_, err := egress.NewPolicy([]string{host}, nil)
	return host != "" && err == nil
}
