// Package replay keeps the answers to requests that carry an idempotency key,
// so that a repeated request does not run again.
package replay

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"sync"
	"time"
)

// Bounds on what a Cache keeps.
const (
	keepFor        = 10 * time.Minute
	maxAnswerBytes = 4 << 20
	maxTotalBytes  = 16 << 20
	// entryBytes is about what an answer takes beyond its text.
	entryBytes = 256
)

// Key tells which requests are repeats of each other.
type Key struct {
	function string
	sum      [sha256.Size]byte
}

// NewKey returns the Key of the requests to a Function that agree in every part.
func NewKey(function string, parts ...string) Key {
	return Key{function: function, sum: sha256.Sum256(fmt.Appendf(nil, "%q", parts))}
}

// Cache holds answers in memory. The zero value is ready.
type Cache struct {
	mu      sync.Mutex
	running map[Key]chan struct{}
	answers map[Key]kept
	shares  map[string]*share
	total   int
}

type kept struct {
	answer  []byte
	expires time.Time
}

// share is the answers of one Function.
type share struct {
	keys  []Key // oldest first
	bytes int
}

// Do returns the answer that is kept for key, or else that of run, which says
// whether to keep it. While one request runs, its repeats wait; if its answer is
// not kept, one of them runs next. Do fails only if ctx ends during that wait.
func (c *Cache) Do(ctx context.Context, key Key, run func() (answer []byte, keep bool)) (answer []byte, replayed bool, err error) {
	for {
		answer, busy := c.claim(key, time.Now())
		if answer != nil {
			return answer, true, nil
		}
		if busy == nil {
			break
		}
		select {
		case <-busy:
		case <-ctx.Done():
			return nil, false, ctx.Err()
		}
	}
	defer c.release(key)
	answer, keep := run()
	if keep {
		c.keep(key, answer, time.Now())
	}
	return answer, false, nil
}

// claim returns a kept answer, or a channel that closes when the key's run is
// over. With neither, the caller has the key and must release it.
func (c *Cache) claim(key Key, now time.Time) (answer []byte, busy <-chan struct{}) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running == nil {
		c.running, c.answers, c.shares = map[Key]chan struct{}{}, map[Key]kept{}, map[string]*share{}
	}
	c.expire(key.function, now)
	if found, ok := c.answers[key]; ok {
		return found.answer, nil
	}
	if busy = c.running[key]; busy == nil {
		c.running[key] = make(chan struct{})
	}
	return nil, busy
}

func (c *Cache) release(key Key) {
	c.mu.Lock()
	defer c.mu.Unlock()
	close(c.running[key])
	delete(c.running, key)
}

func (c *Cache) keep(key Key, answer []byte, now time.Time) {
	if len(answer) > maxAnswerBytes {
		return
	}
	answer = bytes.Clone(answer) // without the spare capacity, which is not counted
	c.mu.Lock()
	defer c.mu.Unlock()
	own := c.shares[key.function]
	if own == nil {
		own = &share{}
		c.shares[key.function] = own
	}
	c.answers[key] = kept{answer: answer, expires: now.Add(keepFor)}
	own.keys = append(own.keys, key)
	own.bytes += len(answer) + entryBytes
	c.total += len(answer) + entryBytes
	c.makeRoom(now)
}

// makeRoom takes from the Function that holds most, so that a busy one cannot push out the answers of others.
func (c *Cache) makeRoom(now time.Time) {
	if c.total <= maxTotalBytes {
		return
	}
	for function := range c.shares {
		c.expire(function, now)
	}
	for c.total > maxTotalBytes {
		largest, most := "", 0
		for function, held := range c.shares {
			if held.bytes > most {
				largest, most = function, held.bytes
			}
		}
		c.dropOldest(largest)
	}
}

func (c *Cache) expire(function string, now time.Time) {
	for c.shares[function] != nil && !now.Before(c.answers[c.shares[function].keys[0]].expires) {
		c.dropOldest(function)
	}
}

func (c *Cache) dropOldest(function string) {
	held := c.shares[function]
	size := len(c.answers[held.keys[0]].answer) + entryBytes
	delete(c.answers, held.keys[0])
	held.keys, held.bytes, c.total = held.keys[1:], held.bytes-size, c.total-size
	if len(held.keys) == 0 {
		delete(c.shares, function)
	}
}
