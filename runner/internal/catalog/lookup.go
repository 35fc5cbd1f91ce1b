package catalog

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/util/validation"
)

const (
	readTimeout = 10 * time.Second
	// A call that has a cached Function waits only this long for a newer one.
	// After a failure, such calls do not wait at all for a while.
	patience     = time.Second
	failurePause = 5 * time.Second
)

// liveReads lets all who ask for a Function during one read share the next.
type liveReads struct {
	mu sync.Mutex
	// next has a key while a read of that name is under way. Its value is the
	// read that follows, once someone waits for one.
	next map[string]*liveRead
	// pausedUntil is in Unix nanoseconds.
	pausedUntil atomic.Int64
}

type liveRead struct {
	done     chan struct{}
	function *Function
	err      error
}

// Lookup returns the Function to call now, or nil if there is none. It asks the
// Source only when the cache may be about to change: for an unknown Function,
// or one whose status trails its spec.
func (c *Catalog) Lookup(ctx context.Context, name string) (*Function, error) {
	cached := c.Cached(name)
	if cached == nil {
		if len(validation.IsDNS1123Subdomain(name)) > 0 || !c.misses.Allow() {
			return nil, nil
		}
		return c.Read(ctx, name)
	}
	if cached.Settled || time.Now().UnixNano() < c.reads.pausedUntil.Load() {
		return cached, nil
	}

	briefly, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if live, err := c.Read(briefly, name); err == nil {
		return live, nil
	}
	if ctx.Err() == nil {
		c.reads.pausedUntil.Store(time.Now().Add(failurePause).UnixNano())
	}
	return cached, nil
}

// Read returns a Function as the Source had it at some time after Read was
// called, or nil if there was none. The result stays out of the cache, where it
// could overtake a deletion.
func (c *Catalog) Read(ctx context.Context, name string) (*Function, error) {
	c.reads.mu.Lock()
	read, underWay := c.reads.next[name]
	if read == nil {
		read = &liveRead{done: make(chan struct{})}
		c.reads.next[name] = read
	}
	c.reads.mu.Unlock()
	if !underWay {
		go c.readWhileWanted(context.WithoutCancel(ctx), name)
	}

	select {
	case <-read.done:
		return read.function, read.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *Catalog) readWhileWanted(ctx context.Context, name string) {
	for read := c.reads.take(name); read != nil; read = c.reads.take(name) {
		bounded, cancel := context.WithTimeout(ctx, readTimeout)
		object, err := c.source.Function(bounded, name)
		cancel()
		if object != nil {
			read.function = c.describe(object)
		}
		read.err = err
		close(read.done)
	}
}

// take returns the read that callers wait for, and closes it to later ones.
func (r *liveReads) take(name string) *liveRead {
	r.mu.Lock()
	defer r.mu.Unlock()
	read := r.next[name]
	if read == nil {
		delete(r.next, name)
	} else {
		r.next[name] = nil
	}
	return read
}
