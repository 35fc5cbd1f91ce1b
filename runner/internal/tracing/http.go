package tracing

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	semconv "go.opentelemetry.io/otel/semconv/v1.41.0"
	"go.opentelemetry.io/otel/trace"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
)

var knownMethods = []string{
	http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions,
}

// Handler puts each request in the trace that its traceparent header names.
func (t *Tracer) Handler(next http.Handler) http.Handler {
	if t == nil {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if parent := r.Header.Get(parentField); parent != "" {
			r = r.WithContext(withParent(r.Context(), parent))
		}
		next.ServeHTTP(w, r)
	})
}

// Transport gives each request a span that lasts until the response's headers,
// and tells the upstream of it.
func (t *Tracer) Transport(next http.RoundTripper) http.RoundTripper {
	if t == nil {
		return next
	}
	return transport{t.tracer, next}
}

type transport struct {
	tracer trace.Tracer
	next   http.RoundTripper
}

func (t transport) RoundTrip(request *http.Request) (*http.Response, error) {
	// A guest may choose the method and the host.
	name, method := request.Method, request.Method
	if !slices.Contains(knownMethods, method) {
		name, method = "HTTP", "_OTHER"
	}
	host := strings.ToValidUTF8(fmt.Sprintf("%.253s", request.URL.Hostname()), "\uFFFD")
	ctx, span := t.tracer.Start(request.Context(), name, trace.WithSpanKind(trace.SpanKindClient), trace.WithAttributes(
		semconv.HTTPRequestMethodKey.String(method), semconv.URLScheme(request.URL.Scheme), semconv.ServerAddress(host)))
	defer span.End()
	if port, err := strconv.Atoi(request.URL.Port()); err == nil {
		span.SetAttributes(semconv.ServerPort(port))
	}

	request = request.Clone(ctx)
	request.Header.Set(parentField, parentOf(ctx))
	response, err := t.next.RoundTrip(request)
	switch {
	case errors.Is(err, egress.ErrDenied):
		fail(span, string(guest.EgressDenied))
	case err != nil:
		fail(span, "NoResponse")
	default:
		span.SetAttributes(semconv.HTTPResponseStatusCode(response.StatusCode))
		if response.StatusCode >= http.StatusBadRequest {
			fail(span, strconv.Itoa(response.StatusCode))
		}
	}
	return response, err
}
