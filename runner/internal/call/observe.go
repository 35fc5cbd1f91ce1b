package call

import (
	"context"
	"log/slog"
	"time"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/metrics"
	"davit.dev/davit/runner/internal/tracing"
)

// Observers hear of each call.
type Observers struct {
	Logger  *slog.Logger
	Metrics *metrics.Metrics
	// Tracer is nil when traces are off.
	Tracer *tracing.Tracer
}

// observe makes a call under its span, counts it, and logs what the guest logged.
func (o Observers) observe(ctx context.Context, request Request, call func(context.Context) sandbox.Result) sandbox.Result {
	function, began := request.Function, time.Now()
	ctx, span := o.Tracer.Start(ctx, tracing.Call{
		Function: function.Name, Digest: function.Digest, Execution: request.Execution, TraceParent: request.TraceParent,
	})
	result := call(ctx)
	span.End(result.Err)
	o.Metrics.CountCall(function.Name, &function.Series, time.Since(began), &result)
	for _, line := range result.Logs {
		o.log(ctx, request, line, result.Err != nil)
	}
	return result
}

var logLevels = map[guest.Level]slog.Level{
	guest.LevelDebug: slog.LevelDebug,
	guest.LevelInfo:  slog.LevelInfo,
	guest.LevelWarn:  slog.LevelWarn,
	guest.LevelError: slog.LevelError,
}

func (o Observers) log(ctx context.Context, request Request, line guest.LogLine, failed bool) {
	attributes := lineAttributes(ctx, request.Function.Name, request.Execution, line.Message)
	// The cause of a failure may be in these lines, as the stack of a WASI guest is.
	if failed && request.ID != (RequestID{}) {
		attributes = append(attributes, slog.String("request_id", request.ID.String()))
	}
	o.Logger.LogAttrs(ctx, logLevels[line.Level], names.GuestLogMessage, attributes...)
}

// lineAttributes puts a guest's text in an attribute, where it cannot pass for the runner's own words.
func lineAttributes(ctx context.Context, function, execution, text string) []slog.Attr {
	attributes := []slog.Attr{slog.String("function", function), slog.String("text", text)}
	if execution != "" {
		attributes = append(attributes, slog.String("execution", execution))
	}
	if id := tracing.TraceID(ctx); id != "" {
		attributes = append(attributes, slog.String("trace_id", id))
	}
	return attributes
}
