package builds

import (
	"cmp"
	"container/list"
	"context"
	"sync"
)

// Limits say how many builds run at once.
type Limits struct{ Total, PerNamespace int }

// lane bounds the builds that run at once. A free slot goes to the namespace
// that holds the fewest, and among equals to the one that has waited longest.
type lane struct {
	limits Limits

	mutex   sync.Mutex
	running int
	turns   uint64
	shares  map[string]*share // by namespace, while it has tickets
}

type share struct {
	running  int
	waiting  list.List // of tickets, oldest first
	lastTurn uint64
}

// ticket is a slot of a lane, or a place in its queue.
type ticket struct {
	lane      *lane
	namespace string
	called    func()
	place     *list.Element // nil once it holds a slot
}

func newLane(limits Limits) *lane { return &lane{limits: limits, shares: map[string]*share{}} }

// join returns a ticket. If that has to wait, called runs when it gets its slot.
func (l *lane) join(namespace string, called func()) *ticket {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	joined, own := &ticket{lane: l, namespace: namespace, called: called}, l.share(namespace)
	if l.hasRoom(own) {
		l.admit(own)
	} else {
		joined.place = own.waiting.PushBack(joined)
	}
	return joined
}

// occupy returns a slot for a build that runs already, even beyond the limits.
func (l *lane) occupy(namespace string) *ticket {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.admit(l.share(namespace))
	return &ticket{lane: l, namespace: namespace}
}

// run waits for a slot, and does the work in it.
func (l *lane) run(ctx context.Context, namespace string, work func() error) error {
	called := make(chan struct{})
	held := l.join(namespace, func() { close(called) })
	defer held.leave()
	if held.waits() {
		select {
		case <-called:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return work()
}

func (t *ticket) waits() bool {
	t.lane.mutex.Lock()
	defer t.lane.mutex.Unlock()
	return t.place != nil
}

// leave gives a ticket up. Call it once.
func (t *ticket) leave() {
	if next := t.lane.handOver(t); next != nil {
		next.called()
	}
}

// handOver removes a ticket, and returns the one that gets its slot, if any.
func (l *lane) handOver(leaving *ticket) *ticket {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	own := l.shares[leaving.namespace]
	if leaving.place != nil {
		own.waiting.Remove(leaving.place)
	} else {
		own.running--
		l.running--
	}
	if own.running == 0 && own.waiting.Len() == 0 {
		delete(l.shares, leaving.namespace)
	}
	var neediest *share
	for _, other := range l.shares {
		if other.waiting.Len() > 0 && l.hasRoom(other) && (neediest == nil || other.precedes(neediest)) {
			neediest = other
		}
	}
	if neediest == nil {
		return nil
	}
	l.admit(neediest)
	next := neediest.waiting.Remove(neediest.waiting.Front()).(*ticket)
	next.place = nil
	return next
}

func (s *share) precedes(other *share) bool {
	return cmp.Or(cmp.Compare(s.running, other.running), cmp.Compare(s.lastTurn, other.lastTurn)) < 0
}

func (l *lane) share(namespace string) *share {
	if l.shares[namespace] == nil {
		l.turns++
		l.shares[namespace] = &share{lastTurn: l.turns}
	}
	return l.shares[namespace]
}

func (l *lane) hasRoom(s *share) bool {
	return l.running < l.limits.Total && s.running < l.limits.PerNamespace
}

func (l *lane) admit(s *share) {
	l.running++
	l.turns++
	s.running, s.lastTurn = s.running+1, l.turns
}
