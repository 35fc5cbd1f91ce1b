package metrics

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
)

type fixture struct {
	*Metrics
	deleted map[string]bool
}

func newFixture() fixture {
	deleted := map[string]bool{}
	stats := sandbox.Stats{Queued: 1, QueueCapacity: 2, Running: 3, Workers: 4, BusyWorkers: 5, DesiredWorkers: 6, Restarts: 7}
	return fixture{New(func() sandbox.Stats { return stats }, func(name string) bool { return !deleted[name] }), deleted}
}

func (f fixture) scrape() []string {
	recorder := httptest.NewRecorder()
	f.Handler().ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	return strings.Split(recorder.Body.String(), "\n")
}

func (f fixture) call(function string, slot *Slot, reason guest.Reason) {
	result := sandbox.Result{Duration: time.Second / 4}
	if reason != "" {
		result.Err = &guest.Error{Reason: reason}
	}
	f.CountCall(function, slot, time.Second, &result)
}

// fetch counts a request to host, which ends with the status, or with err.
func (f fixture) fetch(host string, status int, err error) {
	_, _ = f.Transport(canned{status, err}).RoundTrip(&http.Request{URL: &url.URL{Host: host}})
}

type canned struct {
	status int
	err    error
}

func (c canned) RoundTrip(*http.Request) (*http.Response, error) {
	return &http.Response{StatusCode: c.status}, c.err
}

func TestCallsAndWorkersAreCounted(t *testing.T) {
	f, slot := newFixture(), &Slot{}
	var callers sync.WaitGroup
	for _, reason := range []guest.Reason{"", "", guest.Timeout, "made up", "Completed"} {
		callers.Go(func() { f.call("greet", slot, reason) })
	}
	callers.Wait()
	f.call("greet", &Slot{}, "") // after an edit
	NewWithT(t).Expect(f.scrape()).To(ContainElements(
		`davit_calls_total{function="greet",reason="Completed"} 3`,
		`davit_calls_total{function="greet",reason="Timeout"} 1`,
		`davit_calls_total{function="greet",reason="_other"} 2`,
		`davit_call_duration_seconds_sum{function="greet"} 6`,
		`davit_call_wait_seconds_sum 4.5`,
		"davit_queue_length 1", "davit_queue_capacity 2", "davit_calls_running 3",
		"davit_workers 4", "davit_workers_busy 5", "davit_workers_desired 6", "davit_workers_failed 7"))
}

func TestCountingAllocatesNothing(t *testing.T) {
	f, slot := newFixture(), &Slot{}
	for _, result := range []sandbox.Result{{}, {Err: &guest.Error{Reason: guest.QueueFull}}} {
		NewWithT(t).Expect(testing.AllocsPerRun(100, func() { f.CountCall("greet", slot, time.Second, &result) })).To(BeZero())
	}
}

func BenchmarkCountCall(b *testing.B) {
	f, slot := newFixture(), &Slot{}
	for b.Loop() {
		f.CountCall("greet", slot, time.Millisecond, &sandbox.Result{})
	}
}

func TestADeletedFunctionGivesUpItsSeries(t *testing.T) {
	g, f, slots := NewWithT(t), newFixture(), make([]Slot, maxFunctions+1)
	for i := range slots {
		f.call(fmt.Sprint("f", i), &slots[i], "")
	}
	g.Expect(f.scrape()).To(ContainElement(`davit_calls_total{function="_other",reason="Completed"} 1`))

	f.deleted["f0"] = true
	g.Expect(f.scrape()).NotTo(ContainElement(ContainSubstring(`"f0"`)))
	f.call("f200", &slots[200], "")
	f.call("f0", &slots[0], guest.Timeout) // was in flight
	g.Expect(f.scrape()).To(And(
		ContainElement(`davit_calls_total{function="f200",reason="Completed"} 1`), Not(ContainElement(ContainSubstring(`"f0"`)))))
}

func TestTheWorstCaseIsSmall(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	g, before := NewWithT(t), heap()
	f, slots := newFixture(), make([]Slot, 10_000)
	for i := range slots {
		for _, reason := range append(reasons[1:], "") {
			f.call(fmt.Sprint("function-", i), &slots[i], reason)
		}
		for status := 100; status < 1000; status += 100 {
			f.fetch(fmt.Sprint(i, ".example"), status, nil)
		}
		f.fetch(fmt.Sprint(i, ".example"), 0, errors.New("reset"))
	}
	g.Expect(heap() - before).To(BeNumerically("<", 3<<20))
	g.Expect(len(f.scrape())).To(BeNumerically("<", 10_000), "the sampleLimit of the ServiceMonitor")
	runtime.KeepAlive(slots)
}

func TestOutboundRequestsAreCountedByHost(t *testing.T) {
	g, f := NewWithT(t), newFixture()
	f.fetch("API.example:8443", 200, nil)
	f.fetch("api.example", 503, nil)
	f.fetch("api.example", 0, errors.New("reset"))
	f.fetch("forbidden.example", 0, &egress.DeniedError{})
	f.fetch("\xff.example", 404, nil)
	g.Expect(f.scrape()).To(ContainElements(
		`davit_egress_requests_total{host="api.example",outcome="2xx"} 1`,
		`davit_egress_requests_total{host="api.example",outcome="5xx"} 1`,
		`davit_egress_requests_total{host="api.example",outcome="error"} 1`,
		`davit_egress_requests_total{host="_other",outcome="denied"} 1`,
		`davit_egress_requests_total{host="_other",outcome="4xx"} 1`,
		`davit_egress_duration_seconds_count{host="api.example"} 3`))
}
