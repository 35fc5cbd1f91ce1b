package pool

import (
	"context"
	"net/http"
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
		policy, err := egress.NewPolicy(hosts, nil)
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

func (c *guardCache) close() {
	c.guards.Purge()
}
