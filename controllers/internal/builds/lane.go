package builds

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"
)

// How many builds of one lane run at once. No namespace can fill a lane.
const (
	slotsPerLane      = 4
	slotsPerNamespace = 2
)

// lane bounds the builds that run at once, and admits them in order of arrival.
type lane struct {
	slots *semaphore.Weighted

	mutex  sync.Mutex
	shares map[string]*share // by namespace, while it has builds
}

type share struct {
	slots *semaphore.Weighted
	users int
}

func newLane() *lane {
	return &lane{slots: semaphore.NewWeighted(slotsPerLane), shares: map[string]*share{}}
}

// run waits for a slot, and does the work in it.
func (l *lane) run(ctx context.Context, namespace string, work func() error) error {
	defer l.count(namespace, -1)
	for _, slots := range []*semaphore.Weighted{l.count(namespace, +1), l.slots} {
		if err := slots.Acquire(ctx, 1); err != nil {
			return err
		}
		defer slots.Release(1)
	}
	return work()
}

// count adjusts the number of a namespace's builds, and returns its slots.
func (l *lane) count(namespace string, change int) *semaphore.Weighted {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	current := l.shares[namespace]
	if current == nil {
		current = &share{slots: semaphore.NewWeighted(slotsPerNamespace)}
		l.shares[namespace] = current
	}
	if current.users += change; current.users == 0 {
		delete(l.shares, namespace)
	}
	return current.slots
}
