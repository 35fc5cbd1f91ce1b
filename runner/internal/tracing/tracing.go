// Package tracing follows a call, and its outbound requests, with OpenTelemetry
// spans. Spans hold names, reasons and statuses: never a path, a query, a header
// or an error's text, any of which may be a secret.
package tracing

import (
	"context"
	"log/slog"
	"os"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	sdk "go.opentelemetry.io/otel/sdk/trace"
	semconv "go.opentelemetry.io/otel/semconv/v1.41.0"
	"go.opentelemetry.io/otel/trace"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/otlp"
	"davit.dev/davit/internal/sandbox/guest"
)

// flushTimeout keeps a collector that is down from holding up a shutdown.
const flushTimeout = 3 * time.Second

// parentField is the W3C's name for the text that places a span in its trace.
const parentField = "traceparent"

// Tracer makes and exports spans. A nil Tracer does nothing, at no cost.
type Tracer struct {
	provider *sdk.TracerProvider
	tracer   trace.Tracer
	logger   *slog.Logger
}

// FromEnvironment returns nil unless the standard variables name a collector.
// It only logs a wrong setting, which is no reason to stop serving.
func FromEnvironment(namespace, pod string, logger *slog.Logger) *Tracer {
	collector, err := otlp.ReadCollector(os.Getenv)
	if err != nil {
		logger.Error("traces are off", "error", err)
	}
	if collector == nil {
		return nil
	}
	// The last value of a key counts. The variables may rename the service, but not move the pod.
	identity := append([]attribute.KeyValue{semconv.ServiceName(names.Runner)}, resource.Environment().Attributes()...)
	identity = append(identity, semconv.K8SNamespaceName(namespace))
	if pod != "" {
		identity = append(identity, semconv.K8SPodName(pod))
	}
	provider := sdk.NewTracerProvider(
		sdk.WithResource(resource.NewSchemaless(identity...)),
		sdk.WithBatcher(otlptrace.NewUnstarted(uploader{collector, logger})))
	return &Tracer{provider: provider, tracer: provider.Tracer("davit.dev/davit/runner"), logger: logger}
}

// Close sends the spans that are left.
func (t *Tracer) Close() {
	if t == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), flushTimeout)
	defer cancel()
	if err := t.provider.Shutdown(ctx); err != nil {
		t.logger.Warn("dropping the last spans", "error", err)
	}
}

// Call describes a call to its span.
type Call struct {
	Function, Digest string
	// Execution and its TraceParent are empty for a call over HTTP.
	Execution, TraceParent string
}

// Span is the span of a call. The zero Span does nothing.
type Span struct{ span trace.Span }

// Start begins the span of a call.
func (t *Tracer) Start(ctx context.Context, call Call) (context.Context, Span) {
	if t == nil {
		return ctx, Span{}
	}
	kind := trace.SpanKindServer
	attributes := []attribute.KeyValue{attribute.String("davit.function", call.Function), attribute.String("davit.digest", call.Digest)}
	if call.Execution != "" {
		ctx, kind = withParent(ctx, call.TraceParent), trace.SpanKindConsumer
		attributes = append(attributes, attribute.String("davit.execution", call.Execution))
	}
	ctx, span := t.tracer.Start(ctx, "call "+call.Function, trace.WithSpanKind(kind), trace.WithAttributes(attributes...))
	return ctx, Span{span}
}

// End ends the span. failure is nil for a call that completed.
func (s Span) End(failure *guest.Error) {
	if s.span == nil {
		return
	}
	if failure != nil {
		fail(s.span, string(failure.Reason))
	}
	s.span.End()
}

func fail(span trace.Span, kind string) {
	span.SetAttributes(semconv.ErrorTypeKey.String(kind))
	span.SetStatus(codes.Error, kind)
}

// Annotations returns those that put a new Execution in the trace of ctx, if it has one.
func Annotations(ctx context.Context) map[string]string {
	if parent := parentOf(ctx); parent != "" {
		return map[string]string{names.AnnotationTraceParent: parent}
	}
	return nil
}

// TraceID returns the ID of the trace of ctx, or "".
func TraceID(ctx context.Context) string {
	if span := trace.SpanContextFromContext(ctx); span.IsValid() {
		return span.TraceID().String()
	}
	return ""
}

// withParent ignores a parent that is malformed.
func withParent(ctx context.Context, parent string) context.Context {
	return propagation.TraceContext{}.Extract(ctx, propagation.MapCarrier{parentField: parent})
}

func parentOf(ctx context.Context) string {
	fields := propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, fields)
	return fields[parentField]
}
