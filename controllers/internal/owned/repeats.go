package owned

import (
	"errors"
	"time"

	"k8s.io/utils/lru"
)

const (
	// freeRepeats is how often the same write is made with no pause.
	freeRepeats = 5
	// The pause doubles from firstPause to longestPause, and is forgotten after twice that.
	firstPause   = 2 * time.Second
	longestPause = 10 * time.Minute
	// rememberedObjects bounds the memory. One that is forgotten starts afresh.
	rememberedObjects = 1 << 13
)

var errUndone = errors.New("the last writes were changed or undone, so the next one waits; " +
	"exempt the object from the admission policy or controller that does so")

// repeats spaces out a write that has to be made again and again. The queue's
// backoff cannot, because each such write succeeds and brings an event.
type repeats struct {
	now  func() time.Time
	seen *lru.Cache // an object's identity to its history
}

// write is a repeat if the last one to its object had the same purpose.
type write struct{ object, purpose string }

type history struct {
	purpose string
	count   int
	last    time.Time
}

func newRepeats(now func() time.Time) *repeats {
	return &repeats{now: now, seen: lru.New(rememberedObjects)}
}

// tooSoon reports whether a write must wait.
func (r *repeats) tooSoon(w write) bool {
	past := r.history(w)
	if past.count < freeRepeats {
		return false
	}
	const maxDoublings = 16
	return r.now().Sub(past.last) < min(firstPause<<min(past.count-freeRepeats, maxDoublings), longestPause)
}

// note records that a write was made.
func (r *repeats) note(w write) {
	r.seen.Add(w.object, history{purpose: w.purpose, count: r.history(w).count + 1, last: r.now()})
}

func (r *repeats) forget(object string) { r.seen.Remove(object) }

func (r *repeats) history(w write) history {
	stored, _ := r.seen.Get(w.object)
	if past, _ := stored.(history); past.purpose == w.purpose && r.now().Sub(past.last) < 2*longestPause {
		return past
	}
	return history{}
}
