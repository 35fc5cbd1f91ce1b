package outbound

import (
	"context"

	"golang.org/x/sync/semaphore"
)

const (
	// budgetBytes bounds the large response bodies that all calls read at once.
	budgetBytes = 64 << 20
	// shareBytes is half, so that other Functions always find room.
	shareBytes = budgetBytes / 2
	// smallBytes is the size up to which a body needs no room in the budget, so
	// that ordinary calls never wait behind large ones.
	smallBytes = 64 << 10
)

// share is one Function's part of the budget.
type share struct{ own, all *semaphore.Weighted }

func newShare(all *semaphore.Weighted) *share {
	return &share{own: semaphore.NewWeighted(shareBytes), all: all}
}

// lease is the room that one body holds. It is taken in one step, as holders
// that waited for more could wait for each other for ever.
type lease struct {
	share *share
	held  int64
}

// reserve waits for room. A body larger than the share takes all of it.
func (l *lease) reserve(ctx context.Context, size int64) error {
	size = min(size, shareBytes)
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
