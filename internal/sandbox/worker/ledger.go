package worker

const (
	// unnoticedBytes of what other calls hold fit in the slack of a call's limit.
	unnoticedBytes = 8 << 20
	// sharedStep rounds the room for other calls, so that it seldom changes.
	sharedStep = 8 << 20
)

// ledger bounds from above what the waiting calls hold. They share one heap, so
// all that is known of a call is what it has allocated, and what a collection
// left of them all. Too high a bound is lenient to the call that computes; too
// low a one would blame it for the others.
type ledger struct {
	calls map[uint64]int64
	sum   int64 // of calls
	total int64 // a second bound on them all
	// doubt is how much of total may have become garbage since it was weighed.
	doubt, weighed int64

	// What the others hold cannot grow while one call takes turn after turn.
	// That call can therefore always go on, and no call waits for ever.
	last       uint64
	lastOthers int64
}

// others bounds what all calls but one hold.
func (l *ledger) others(id uint64) int64 {
	others := min(l.sum-l.calls[id], l.total)
	if id == l.last {
		return min(others, l.lastOthers)
	}
	return others
}

// shared returns the room that a call needs beside its own.
func (l *ledger) shared(id uint64) int64 {
	return (max(0, l.others(id)-unnoticedBytes) + sharedStep - 1) / sharedStep * sharedStep
}

// worthWeighing reports whether a collection could lower a call's need by enough to pay.
func (l *ledger) worthWeighing(id uint64) bool {
	return id != l.last && l.shared(id) > 0 && l.doubt > max(unnoticedBytes, l.weighed/2)
}

// weigh takes in what a collection has left.
func (l *ledger) weigh(held int64) {
	l.sum, l.total, l.weighed, l.doubt = 0, min(l.total, held), held, 0
	for id, bound := range l.calls {
		l.calls[id] = min(bound, held)
		l.sum += l.calls[id]
	}
}

// begin notes that a call computes.
func (l *ledger) begin(id uint64) {
	l.lastOthers = l.others(id)
	l.last = id
}

// wait notes what a call allocated in a turn that did not end it.
func (l *ledger) wait(id uint64, allocated int64) {
	l.calls[id] += allocated
	l.sum += allocated
	l.total += allocated
	l.doubt += allocated
}

// end forgets a call.
func (l *ledger) end(id uint64) {
	l.doubt += l.calls[id]
	l.total = l.others(id)
	l.sum -= l.calls[id]
	delete(l.calls, id)
	if len(l.calls) == 0 {
		l.doubt, l.weighed = 0, 0
	}
}
