package tracing

import (
	"log/slog"
	"net/http"
	"testing"
)

// The runner's own tests follow spans to a collector.
func TestWithoutACollectorThereIsNothingInTheWay(t *testing.T) {
	t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", "")
	t.Setenv("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", "")
	tracer, ctx := FromEnvironment("shop", "pod", slog.Default()), t.Context()
	defer tracer.Close()

	handler, transport := http.NewServeMux(), &http.Transport{}
	if tracer.Handler(handler) != handler || tracer.Transport(transport) != transport {
		t.Error("the handler or the transport is wrapped")
	}
	allocations := testing.AllocsPerRun(100, func() {
		_, span := tracer.Start(ctx, Call{Function: "greet", Execution: "once"})
		span.End(nil)
	})
	if allocations != 0 {
		t.Errorf("a call makes %v allocations", allocations)
	}
}
