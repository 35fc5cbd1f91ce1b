package auth

import (
	"context"
	"errors"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

const (
	reviewsAtATime = 16
	maxWaiting     = 1024
)

var errBusy = errors.New("too many reviews are waiting")

// lane bounds the reviews of one kind, so that a flood of them delays no other.
type lane struct {
	slots   *semaphore.Weighted
	entered atomic.Int32
}

func newLane() *lane { return &lane{slots: semaphore.NewWeighted(reviewsAtATime)} }

func (l *lane) do(ctx context.Context, review func() error) error {
	defer l.entered.Add(-1)
	if l.entered.Add(1) > reviewsAtATime+maxWaiting {
		return errBusy
	}
	if err := l.slots.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.slots.Release(1)
	return review()
}
