package outbound

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// smallBytes is the size up to which a body needs no room in a budget, so that
// ordinary calls never wait behind large ones.
const smallBytes = 64 << 10

// share is one Function's part of a budget: half, so that others always find room.
type share struct {
	size     int64
	own, all *semaphore.Weighted
}

func newShare(all *semaphore.Weighted, total int64) *share {
	size := max(total/2, 1)
	return &share{size: size, own: semaphore.NewWeighted(size), all: all}
}

// lease is the room that one body holds. It is taken in one step, as holders
// that waited for more could wait for each other for ever.
type lease struct {
	share *share
	held  int64
}

// reserve waits for room. A body larger than the share takes all of it.
func (l *lease) reserve(ctx context.Context, size int64) error {
	size = min(size, l.share.size)
	if err := l.share.own.Acquire(ctx, size); err != nil {
		return err
	}
	if err := l.share.all.Acquire(ctx, size); err != nil {
		l.share.own.Release(size)
		return err
	}
	l.held = size
	return nil
}

func (l *lease) release() {
	if l.held > 0 {
		l.share.all.Release(l.held)
		l.share.own.Release(l.held)
		l.held = 0
	}
}
