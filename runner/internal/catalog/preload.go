package catalog

import (
	"context"

	"davit.dev/davit/internal/sandbox"
)

// maxPreloads bounds the artifacts that wait to be loaded early. Others load at their first call.
const maxPreloads = 32

// Preload loads artifacts from registries as they appear, one at a time, until
// ctx ends. An outage then spares even the Functions that nobody has called yet.
func (c *Catalog) Preload(ctx context.Context, pool *sandbox.Pool) {
	for {
		select {
		case code := <-c.preloads:
			pool.Preload(ctx, code)
		case <-ctx.Done():
			return
		}
	}
}

func (c *Catalog) wantPreloaded(code *sandbox.Code) (queued bool) {
	select {
	case c.preloads <- code:
		return true
	default:
		return false
	}
}
