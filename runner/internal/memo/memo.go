// Package memo remembers a bounded number of slow answers for a short time.
package memo

import (
	"context"
	"sync"
	"time"
)

// loadTimeout bounds a load, which outlives the caller that started it.
const loadTimeout = 5 * time.Second

// Loader finds the value of a key, and says how long to keep it. Errors are
// never kept.
type Loader[K comparable, V any] func(ctx context.Context, key K) (V, time.Duration, error)

// Cache runs one load at a time for each key, and never answers with an
// expired value.
type Cache[K comparable, V any] struct {
	load     Loader[K, V]
	capacity int

	mu      sync.RWMutex
	entries map[K]*entry[V]
}

type entry[V any] struct {
	loaded chan struct{}
	value  V
	err    error
	// expires is zero during the load. Cache.mu guards it.
	expires time.Time
}

// New returns a Cache of at most capacity keys.
func New[K comparable, V any](capacity int, load Loader[K, V]) *Cache[K, V] {
	return &Cache[K, V]{load: load, capacity: capacity, entries: map[K]*entry[V]{}}
}

// Get returns the value of key, loading it if need be.
func (c *Cache[K, V]) Get(ctx context.Context, key K) (V, error) {
	c.mu.RLock()
	found := c.entries[key]
	fresh := found != nil && time.Until(found.expires) > 0
	c.mu.RUnlock()
	if fresh {
		return found.value, nil
	}

	found = c.join(ctx, key)
	select {
	case <-found.loaded:
		return found.value, found.err
	case <-ctx.Done():
		var none V
		return none, ctx.Err()
	}
}

// join returns the key's fresh or loading entry, and starts a load if there is none.
func (c *Cache[K, V]) join(ctx context.Context, key K) *entry[V] {
	c.mu.Lock()
	defer c.mu.Unlock()
	found := c.entries[key]
	if found != nil && (found.expires.IsZero() || time.Until(found.expires) > 0) {
		return found
	}
	if found == nil && len(c.entries) >= c.capacity {
		c.evict()
	}
	found = &entry[V]{loaded: make(chan struct{})}
	c.entries[key] = found
	go c.fill(context.WithoutCancel(ctx), key, found)
	return found
}

func (c *Cache[K, V]) fill(ctx context.Context, key K, target *entry[V]) {
	ctx, cancel := context.WithTimeout(ctx, loadTimeout)
	defer cancel()
	started := time.Now()
	value, keep, err := c.load(ctx, key)
	if err != nil {
		keep = 0
	}
	c.mu.Lock()
	target.value, target.err, target.expires = value, err, started.Add(keep)
	c.mu.Unlock()
	close(target.loaded)
}

// evict drops, of a few entries picked at random, the one that expires first.
func (c *Cache[K, V]) evict() {
	const sample = 8
	var victim K
	var soonest time.Time
	seen := 0
	for key, candidate := range c.entries {
		if seen == 0 || candidate.expires.Before(soonest) {
			victim, soonest = key, candidate.expires
		}
		if seen++; seen == sample {
			break
		}
	}
	delete(c.entries, victim)
}
