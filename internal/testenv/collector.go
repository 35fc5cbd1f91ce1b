package testenv

import (
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"

	commonpb "go.opentelemetry.io/proto/otlp/common/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"
)

// Collector receives traces as OTLP over HTTP, on loopback.
type Collector struct {
	*httptest.Server
	// Refusals is how many of the next uploads get the status 503.
	Refusals atomic.Int32

	mu    sync.Mutex
	spans []Span
}

// Span is a span that arrived. IDs are in hex.
type Span struct {
	Name, Kind, Trace, ID, Parent string
	Failed                        bool
	// Attributes include those of the resource.
	Attributes map[string]string
	// Header and Upload are those of the request that brought it.
	Header http.Header
	Upload string
}

// NewCollector starts a Collector. The caller must Close it.
func NewCollector() *Collector {
	c := &Collector{}
	routes := http.NewServeMux()
	routes.HandleFunc("POST /v1/traces", c.receive)
	c.Server = httptest.NewServer(routes)
	return c
}

// Spans returns the spans so far.
func (c *Collector) Spans() []Span {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.spans)
}

func (c *Collector) receive(w http.ResponseWriter, r *http.Request) {
	if c.Refusals.Add(-1) >= 0 {
		w.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	var traces tracepb.TracesData
	body, err := io.ReadAll(r.Body)
	if err != nil || r.Header.Get("Content-Type") != "application/x-protobuf" || proto.Unmarshal(body, &traces) != nil {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, resource := range traces.ResourceSpans {
		for _, scope := range resource.ScopeSpans {
			for _, span := range scope.Spans {
				c.spans = append(c.spans, Span{
					Name: span.Name, Kind: span.Kind.String(), Trace: hex.EncodeToString(span.TraceId),
					ID: hex.EncodeToString(span.SpanId), Parent: hex.EncodeToString(span.ParentSpanId),
					Failed:     span.Status.GetCode() == tracepb.Status_STATUS_CODE_ERROR,
					Attributes: asText(slices.Concat(resource.Resource.GetAttributes(), span.Attributes)),
					Header:     r.Header, Upload: string(body),
				})
			}
		}
	}
}

func asText(attributes []*commonpb.KeyValue) map[string]string {
	text := map[string]string{}
	for _, pair := range attributes {
		text[pair.Key] = pair.Value.GetStringValue()
		if number, ok := pair.Value.Value.(*commonpb.AnyValue_IntValue); ok {
			text[pair.Key] = fmt.Sprint(number.IntValue)
		}
	}
	return text
}
