package sandbox

import (
	"container/list"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"weak"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
)

const (
	// maxImageBytes bounds the code that the parent keeps at hand. So does a
	// twelfth of the budget, which is about a quarter of the parent's own share.
	maxImageBytes = 128 << 20
	fetchTimeout  = time.Minute
	// A worker compiles a module this small sooner than a build worker starts.
	smallModuleBytes = 16 << 10
)

var lastCodeID atomic.Uint64

// Code names an artifact that calls can run. Keep one for each artifact: pools
// cache by it, and forget what they cached once it is unreachable.
type Code struct {
	id     uint64
	abi    guest.ABI
	digest string
	fetch  func(context.Context) ([]byte, error)
}

// NewCode returns Code whose bytes are fetched when a call needs them.
func NewCode(abi guest.ABI, digest string, fetch func(context.Context) ([]byte, error)) *Code {
	return &Code{id: lastCodeID.Add(1), abi: abi, digest: digest, fetch: fetch}
}

// image is Code in the form that a worker loads.
type image struct {
	ready chan struct{} // closed once load or err is set
	load  wire.Load
	err   *guest.Error

	place   *list.Element // guarded by the cache's mutex
	cleanup runtime.Cleanup

	// turnCost is a moving mean of its turns' lengths, guarded by the pool's mutex.
	turnCost time.Duration
	// callCost is the same for whole calls, with their waits.
	callCost time.Duration
}

func (i *image) size() int {
	return len(i.load.Artifact) + len(i.load.Native)
}

// weight estimates the memory that the loaded image takes in a worker.
func (i *image) weight() int64 {
	const fixed = 4 << 10
	if i.load.Native == nil { // the worker compiles it
		return fixed + 24*int64(i.size())
	}
	return fixed + 4*int64(i.size())
}

// imageCache prepares each Code once for all workers of a pool.
type imageCache struct {
	ctx        context.Context
	precompile func(ctx context.Context, module []byte) ([]byte, error)
	forgotten  func(id uint64)
	maxBytes   int

	mutex  sync.Mutex
	images map[uint64]*image
	recent list.List // of ready images, most recently used first
	bytes  int
}

func (c *imageCache) get(ctx context.Context, code *Code) (*image, *guest.Error) {
	c.mutex.Lock()
	found, ok := c.images[code.id]
	if ok && found.place != nil {
		c.recent.MoveToFront(found.place)
		c.mutex.Unlock()
		return found, nil
	}
	if !ok {
		found = &image{ready: make(chan struct{}), turnCost: pipelineSpan, callCost: 2 * briefCall}
		c.images[code.id] = found
		go c.prepare(code, found) // outlives this caller, since others wait too
	}
	c.mutex.Unlock()
	select {
	case <-found.ready:
		return found, found.err
	case <-ctx.Done():
		return nil, canceled(ctx)
	}
}

func (c *imageCache) prepare(code *Code, made *image) {
	defer close(made.ready)
	err := c.fill(code, &made.load)

	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err != nil {
		made.err = guest.Errorf(guest.FunctionNotReady, "loading the artifact %s: %v", code.digest, err)
		delete(c.images, code.id)
		return
	}
	for c.bytes > 0 && c.bytes+made.size() > c.maxBytes {
		c.remove(c.recent.Back().Value.(*image))
	}
	made.place = c.recent.PushFront(made)
	c.bytes += made.size()
	made.cleanup = runtime.AddCleanup(code, forgetter(weak.Make(c)), code.id)
}

func (c *imageCache) fill(code *Code, load *wire.Load) (err error) {
	fetching, cancel := context.WithTimeout(c.ctx, fetchTimeout)
	defer cancel()
	load.Code, load.ABI = code.id, code.abi
	if load.Artifact, err = code.fetch(fetching); err != nil {
		return err
	}
	if code.abi != guest.ABIMechanics && len(load.Artifact) > smallModuleBytes {
		load.Native, err = c.precompile(c.ctx, load.Artifact)
	}
	return err
}

func (c *imageCache) remove(old *image) {
	old.cleanup.Stop()
	c.recent.Remove(old.place)
	c.bytes -= old.size()
	delete(c.images, old.load.Code)
}

// forgetter holds the cache weakly, since a Code's fetch may well lead to the
// pool, and a cleanup that can reach its own object never runs.
func forgetter(cache weak.Pointer[imageCache]) func(uint64) {
	return func(id uint64) {
		c := cache.Value()
		if c == nil {
			return
		}
		c.mutex.Lock()
		if old, ok := c.images[id]; ok {
			c.remove(old)
		}
		c.mutex.Unlock()
		c.forgotten(id)
	}
}
