package metrics

import (
	"errors"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/prometheus/client_golang/prometheus"

	"davit.dev/davit/runner/egress"
)

const (
	// maxHosts is how many hosts have series of their own. An allowed host has endless subdomains.
	maxHosts      = 50
	maxHostLength = 253
)

type hosts struct {
	total    *prometheus.CounterVec
	duration *prometheus.HistogramVec

	mu    sync.Mutex
	known map[string]string
}

func newHosts() *hosts {
	return &hosts{
		total: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "davit_egress_requests_total", Help: "Outbound requests, each retry and redirect too, by host and outcome.",
		}, []string{"host", "outcome"}),
		duration: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "davit_egress_duration_seconds", Help: "Time until an upstream's response headers, or the failure.", Buckets: seconds,
		}, []string{"host"}),
		known: map[string]string{},
	}
}

// Transport counts the requests that pass through next.
func (m *Metrics) Transport(next http.RoundTripper) http.RoundTripper {
	return transport{m.egress, next}
}

type transport struct {
	hosts *hosts
	next  http.RoundTripper
}

func (t transport) RoundTrip(request *http.Request) (*http.Response, error) {
	began := time.Now()
	response, err := t.next.RoundTrip(request)
	// A guest can name any host, so a refused one takes no place.
	if errors.Is(err, egress.ErrDenied) {
		t.hosts.total.WithLabelValues(other, "denied").Inc()
		return response, err
	}
	host, outcome := t.hosts.label(request.URL.Hostname()), "error"
	if err == nil {
		outcome = strconv.Itoa(min(response.StatusCode/100, 5)) + "xx"
	}
	t.hosts.total.WithLabelValues(host, outcome).Inc()
	t.hosts.duration.WithLabelValues(host).Observe(time.Since(began).Seconds())
	return response, err
}

func (h *hosts) label(host string) string {
	if len(host) > maxHostLength || !utf8.ValidString(host) {
		return other
	}
	host = strings.ToLower(host)
	h.mu.Lock()
	defer h.mu.Unlock()
	if label, found := h.known[host]; found {
		return label
	}
	if len(h.known) == maxHosts {
		return other
	}
	host = strings.Clone(host) // which lets go of the rest of its URL
	h.known[host] = host
	return host
}
