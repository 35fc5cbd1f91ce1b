package outbound

import (
	"context"
	"errors"
)

// A request that waits costs the runner a goroutine, and one under way also a
// connection and its buffers. Only Functions that hold a worker have requests,
// so the sum of their own places is bounded too.
const (
	ownPending, sharedPending   = 256, 8192
	ownUnderWay, sharedUnderWay = 16, 1024
)

var errTooManyPending = errors.New("too many outbound requests wait on this runner; make fewer at the same time")

// places holds one element for each place that is taken.
type places chan struct{}

func (p places) leave() { <-p }

// quota is a few places of one Function's own, which no flood of another can
// take, and many that all share.
type quota struct{ own, shared places }

// try takes a place and returns where, or nil if none is free.
func (q quota) try() places {
	for _, where := range [...]places{q.own, q.shared} {
		select {
		case where <- struct{}{}:
			return where
		default:
		}
	}
	return nil
}

// await is try, but waits for a place.
func (q quota) await(ctx context.Context) (places, error) {
	if where := q.try(); where != nil {
		return where, nil
	}
	select {
	case q.own <- struct{}{}:
		return q.own, nil
	case q.shared <- struct{}{}:
		return q.shared, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
