package pool

import (
	"context"
	"net/http"
	"slices"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"

	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
)

const maxGuards = 256

// guardCache is the default transport. It holds each job to the hosts of its
// own endpoints; jobs with the same hosts share connections.
type guardCache struct {
	guards *lru.Cache[string, *egress.Guard]
}

type configKey struct{}

func newGuardCache() *guardCache {
	// This fails only for a size below one.
	guards, _ := lru.NewWithEvict(maxGuards, func(_ string, guard *egress.Guard) { guard.Close() })
	return &guardCache{guards: guards}
}

// allow returns a context whose requests may reach the hosts of config.
func (*guardCache) allow(ctx context.Context, config endpoint.Config) context.Context {
	return context.WithValue(ctx, configKey{}, config)
}

func (c *guardCache) RoundTrip(request *http.Request) (*http.Response, error) {
	config, _ := request.Context().Value(configKey{}).(endpoint.Config)
	hosts := config.Hosts()
	key := strings.Join(hosts, ",")
	guard, ok := c.guards.Get(key)
	if !ok {
		policy, err := egress.NewPolicy(hosts, loopbackFor(hosts))
		if err != nil {
			return nil, err
		}
		guard = egress.NewGuard(policy, egress.Options{Remedy: "the URL template of one of the job's endpoints"})
		if earlier, found, _ := c.guards.PeekOrAdd(key, guard); found {
			guard = earlier
		}
	}
	return guard.RoundTrip(request)
}

// loopbackFor lets the name localhost stand for its addresses, as it means no others.
func loopbackFor(hosts []string) []string {
	isLocalhost := func(host string) bool { return strings.EqualFold(strings.TrimSuffix(host, "."), "localhost") }
	if slices.ContainsFunc(hosts, isLocalhost) {
		return []string{"127.0.0.1/32", "::1/128"}
	}
	return nil
}

func (c *guardCache) close() {
	c.guards.Purge()
}
