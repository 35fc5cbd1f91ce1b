package sandbox

import (
	"context"
	"log/slog"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

const (
	echoSource = `export default (arg) => arg`
	// The engine cannot interrupt this, so only a kill ends it.
	stuckSource = `export default (arg) => arg?.stuck ? new Array(2**32-1).indexOf(1) : "fine"`
	waitSource  = `import endpoint from "mechanics:endpoint"
export default async (arg) => (await endpoint("up", {body: arg})).body`
)

func newTestPool(t testing.TB, config Config) *Pool {
	t.Helper()
	config.Logger = slog.New(slog.DiscardHandler)
	pool, err := NewPool(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

func buildCode(t testing.TB, language Language, source []byte) *Code {
	t.Helper()
	built, err := Build(t.Context(), language, "main", source)
	if err != nil {
		t.Fatal(err)
	}
	return NewCode(built.ABI, "test", func(context.Context) ([]byte, error) { return built.Bytes, nil })
}

func script(t testing.TB, function, source string) Call {
	t.Helper()
	limits := guest.DefaultLimits()
	limits.Timeout = time.Minute
	return Call{Function: function, Code: buildCode(t, JavaScript, []byte(source)), Limits: limits}
}

func (c Call) with(input string) Call {
	c.Input = []byte(input)
	return c
}

func (c Call) within(timeout time.Duration) Call {
	c.Limits.Timeout = timeout
	return c
}

func start(ctx context.Context, pool *Pool, call Call) <-chan Result {
	result := make(chan Result, 1)
	go func() { result <- pool.Run(ctx, call) }()
	return result
}

func wantOutput(t testing.TB, result Result, output string) {
	t.Helper()
	if result.Err != nil || string(result.Output) != output {
		t.Errorf("got output %.200s and error %v, want %.200s", result.Output, result.Err, output)
	}
}

func wantFailure(t testing.TB, result Result, reason guest.Reason, text string) {
	t.Helper()
	if result.Err == nil || result.Err.Reason != reason || !strings.Contains(result.Err.Message, text) {
		t.Errorf("got output %.200s and error %#v, want %s with %q", result.Output, result.Err, reason, text)
	}
}

func eventually(t testing.TB, pool *Pool, holds func(Stats) bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(pool.Stats()); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the pool stayed at %+v", pool.Stats())
		}
	}
}

// gate is an Outbound that echoes each request's body once it is opened.
type gate struct {
	arrived chan struct{}
	opened  chan struct{}
}

func newGate() *gate {
	return &gate{arrived: make(chan struct{}, 1<<16), opened: make(chan struct{})}
}

func (g *gate) Do(ctx context.Context, request guest.Request) guest.Reply {
	g.arrived <- struct{}{}
	select {
	case <-g.opened:
	case <-ctx.Done():
	}
	return guest.Reply{Status: 200, Body: request.Body}
}

func waiting(t testing.TB, function string, g *gate) Call {
	t.Helper()
	call := script(t, function, waitSource)
	call.Outbound = g
	return call
}
