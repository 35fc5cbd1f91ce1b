package worker

import (
	"davit.dev/davit/internal/sandbox/meter"
	"davit.dev/davit/internal/sandbox/wire"
)

// leftoverBytes of what ended calls still hold fit in the slack of a call's limit.
const leftoverBytes = 16 << 20

// memory is a worker's part in giving each call its whole limit, whatever the
// calls before it and beside it hold.
type memory struct {
	limit   wire.Limit
	metered int64 // the meter's limit
	ledger  ledger
	// allocated is the meter's count after the last turn. It is kept only once a
	// call has waited, so that other calls do not pay for it.
	allocated int64
}

func (m *memory) setLimit(limit wire.Limit) {
	changed := limit.Bytes != m.limit.Bytes
	if m.limit = limit; changed {
		m.meter(0) // no call waits
	}
}

func (m *memory) meter(shared int64) {
	if bytes := m.limit.Bytes + shared; bytes != m.metered {
		m.metered = bytes
		meter.SetLimit(bytes)
	}
}

// admit makes room for a turn of a call, or says why it must wait.
func (m *memory) admit(id uint64) *wire.Postpone {
	if m.ledger.worthWeighing(id) {
		meter.Collect()
		m.ledger.weigh(meter.Held() + meter.Mapped())
	}
	shared := m.ledger.shared(id)
	if shared > m.limit.SharedBytes {
		m.count() // the ignored message is no call's
		return &wire.Postpone{SharedBytes: shared}
	}
	m.meter(shared)
	m.ledger.begin(id)
	return nil
}

// settle closes a turn of a call.
func (m *memory) settle(id uint64, waits bool) {
	meter.Settle()
	if !waits {
		m.count()
		m.ledger.end(id)
		return
	}
	before := m.allocated
	m.allocated = meter.Allocated()
	m.ledger.wait(id, m.allocated-before)
}

func (m *memory) count() {
	if m.allocated > 0 {
		m.allocated = meter.Allocated()
	}
}

// cluttered reports whether ended calls hold so much that a new one could not
// have its limit. Compiled code can keep hold of their data, as a regular
// expression does of the last text that it matched.
func (w *worker) cluttered(code loaded, start *wire.Start) bool {
	w.memory.meter(0)
	crowded := func() bool {
		return meter.Held()-int64(len(start.Input)) > max(code.allocated+leftoverBytes, meter.Ceiling()-start.Limits.MemoryBytes-unnoticedBytes)
	}
	// A sync.Pool lets go at the second collection.
	for i := 0; i < 2 && crowded(); i++ {
		for _, r := range w.spare {
			r.stop()
		}
		w.spare = nil
		meter.Collect()
	}
	return crowded()
}
