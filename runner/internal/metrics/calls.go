package metrics

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

// maxFunctions is how many Functions have series of their own: the first that are called.
const maxFunctions = 200

// reasons holds success first, and last what stands for any reason that it lacks.
var reasons = [...]guest.Reason{
	"Completed",
	guest.GuestError, guest.Timeout, guest.MemoryLimit, guest.LoopLimit, guest.StackLimit, guest.EgressDenied,
	guest.InvalidInput, guest.InvalidOutput, guest.OutputTooLarge, guest.FunctionNotReady, guest.QueueFull,
	guest.QueueTimeout, guest.PoolClosed, guest.WorkerUnavailable, guest.Canceled, guest.Panic,
	other,
}

type calls struct {
	total    *prometheus.CounterVec
	duration *prometheus.HistogramVec
	wait     prometheus.Histogram
	exists   func(function string) bool

	mu        sync.Mutex
	functions map[string]*series
	rest      *series
	// vacancies counts the times that series were removed.
	vacancies atomic.Uint64
}

// series are those of one Function, or of the rest.
type series struct {
	label    string
	duration prometheus.Observer
	// totals gain a counter for a reason when it first occurs.
	totals [len(reasons)]atomic.Pointer[prometheus.Counter]
}

// Slot remembers a Function's series, so that a call need not look them up. Keep
// one with each Function. The zero Slot is ready for use.
type Slot struct {
	series atomic.Pointer[series]
	// vacancies is the count at the look-up. With a new one, it is made again.
	vacancies atomic.Uint64
}

func newCalls(exists func(string) bool) *calls {
	return &calls{
		total: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "davit_calls_total", Help: "Calls that ended, by Function and by Completed or the reason of the failure.",
		}, []string{"function", "reason"}),
		duration: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "davit_call_duration_seconds", Help: "Time of a call, its wait included.", Buckets: seconds,
		}, []string{"function"}),
		wait: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "davit_call_wait_seconds", Help: "Time of a call outside its guest: in the queue, or loading code.", Buckets: seconds,
		}),
		exists:    exists,
		functions: map[string]*series{},
	}
}

// CountCall records a call that ended. It takes no lock and allocates nothing,
// except for the first call of a Function, or with a reason.
func (m *Metrics) CountCall(function string, slot *Slot, took time.Duration, result *sandbox.Result) {
	own := slot.series.Load()
	if own == nil || slot.vacancies.Load() != m.calls.vacancies.Load() {
		own = m.calls.fill(slot, function)
	}
	index := 0
	if result.Err != nil {
		if index = slices.Index(reasons[:], result.Err.Reason); index <= 0 {
			index = len(reasons) - 1
		}
	}
	total := own.totals[index].Load()
	if total == nil {
		total = m.calls.addTotal(own, index)
	}
	(*total).Inc()
	own.duration.Observe(took.Seconds())
	m.calls.wait.Observe(max(0, took-result.Duration).Seconds())
}

func (c *calls) fill(slot *Slot, function string) *series {
	c.mu.Lock()
	defer c.mu.Unlock()
	own := c.functions[function]
	switch {
	case own != nil:
	case len(c.functions) < maxFunctions:
		own = c.newSeries(function)
		c.functions[function] = own
	default:
		if c.rest == nil {
			c.rest = c.newSeries(other)
		}
		own = c.rest
	}
	slot.series.Store(own)
	slot.vacancies.Store(c.vacancies.Load())
	return own
}

func (c *calls) newSeries(label string) *series {
	return &series{label: label, duration: c.duration.WithLabelValues(label)}
}

func (c *calls) addTotal(own *series, index int) *prometheus.Counter {
	c.mu.Lock()
	defer c.mu.Unlock()
	// Series that were removed a moment ago must not come back, with nobody to remove them again.
	if own != c.rest && own != c.functions[own.label] {
		return new(prometheus.NewCounter(prometheus.CounterOpts{}))
	}
	total := new(c.total.WithLabelValues(own.label, string(reasons[index])))
	own.totals[index].Store(total)
	return total
}

// prune removes the series of deleted Functions, which makes room for others.
func (c *calls) prune() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for function := range c.functions {
		if !c.exists(function) {
			delete(c.functions, function)
			c.total.DeletePartialMatch(prometheus.Labels{"function": function})
			c.duration.DeleteLabelValues(function)
			c.vacancies.Add(1)
		}
	}
}
