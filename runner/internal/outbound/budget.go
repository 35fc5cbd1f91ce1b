package outbound

import (
	"context"
	"errors"

	"golang.org/x/sync/semaphore"
)

const (
	// budgetBytes bounds the large response bodies of all calls, from the start of
	// their reading until their workers have taken them.
	budgetBytes = 64 << 20
	// shareBytes is half, so that other Functions always find room.
	shareBytes = budgetBytes / 2
	// smallBytes is the size up to which a body needs no room in the budget, so
	// that ordinary calls never wait behind large ones.
	smallBytes = 64 << 10
)

var errNoRoom = errors.New("it was waiting for other large responses to be read")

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
	if l.share.own.Acquire(ctx, size) != nil {
		return errNoRoom
	}
	if l.share.all.Acquire(ctx, size) != nil {
		l.share.own.Release(size)
		return errNoRoom
	}
	l.held = size
	return nil
}

// shrink gives back all room beyond size.
func (l *lease) shrink(size int64) {
	if spare := l.held - size; spare > 0 {
		l.share.all.Release(spare)
		l.share.own.Release(spare)
		l.held = size
	}
}

func (l *lease) release() { l.shrink(0) }
