// Package metrics keeps a runner's Prometheus metrics, in a bounded number of series.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"davit.dev/davit/internal/sandbox"
)

// other labels what has no series of its own. No Function has this name.
const other = "_other"

// seconds spans an echo and the default limit of a call.
var seconds = []float64{.0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 10, 30, 60}

// Metrics are those of one runner.
type Metrics struct {
	calls  *calls
	egress *hosts
	stats  func() sandbox.Stats
}

// New returns Metrics that ask stats about the workers, and exists about Functions, at each scrape.
func New(stats func() sandbox.Stats, exists func(function string) bool) *Metrics {
	return &Metrics{calls: newCalls(exists), egress: newHosts(), stats: stats}
}

// Handler serves /metrics.
func (m *Metrics) Handler() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		m.calls.total, m.calls.duration, m.calls.wait, m.egress.total, m.egress.duration)
	for _, gauge := range poolGauges {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: gauge.name, Help: gauge.help},
			func() float64 { return float64(gauge.read(m.stats())) }))
	}
	protections := prometheus.NewGaugeVec(prometheus.GaugeOpts{
		Name: "davit_worker_protection", Help: "Whether a protection for workers works on this node (1) or is missing (0).",
	}, []string{"protection"})
	registry.MustRegister(protections)
	for name, works := range sandbox.Protections() {
		if gauge := protections.WithLabelValues(name); works {
			gauge.Set(1)
		}
	}
	// The port checks no caller, so a scrape must stay cheap, and their number small.
	scrape := promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, DisableCompression: true})
	routes := http.NewServeMux()
	routes.HandleFunc("GET /metrics", func(w http.ResponseWriter, r *http.Request) {
		m.calls.prune()
		scrape.ServeHTTP(w, r)
	})
	return routes
}

var poolGauges = []struct {
	name, help string
	read       func(sandbox.Stats) int
}{
	{"davit_queue_length", "Calls that wait for a worker.", func(s sandbox.Stats) int { return s.Queued }},
	{"davit_queue_capacity", "Calls that the queue can hold.", func(s sandbox.Stats) int { return s.QueueCapacity }},
	{"davit_calls_running", "Calls in a worker, computing or waiting for a response.", func(s sandbox.Stats) int { return s.Running }},
	{"davit_workers", "Worker processes.", func(s sandbox.Stats) int { return s.Workers }},
	{"davit_workers_busy", "Worker processes that hold a call.", func(s sandbox.Stats) int { return s.BusyWorkers }},
	{"davit_workers_desired", "Calls that may compute at once.", func(s sandbox.Stats) int { return s.DesiredWorkers }},
	{"davit_workers_failed", "Workers that failed of late, not counting those killed for a guest's limit.", func(s sandbox.Stats) int { return s.Restarts }},
}
