package sandbox

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/wire"
	"davit.dev/davit/internal/testguest"
)

//go:embed testdata/runaway.ts
var runawayModule string

// runaway is a guest that tries to take more than its share.
type runaway struct {
	name string
	// body is that of an async JavaScript function, unless module is set.
	body   string
	module string
	reason guest.Reason
	text   string
}

var runaways = []runaway{
	{name: "regexp", body: `return /^(a+)+(?=b)\1$/.test("a".repeat(40))`, reason: guest.Timeout},
	{name: "sparse search", body: `return new Array(2**32-1).indexOf(1)`, reason: guest.Timeout},
	{name: "BigInt power", body: `return 3n**300000000n > 0n`, reason: guest.Timeout},
	{name: "loop in eval", body: `eval("for(;;);")`, reason: guest.Timeout},
	{name: "promise chain", body: `const again = () => { Promise.resolve().then(again) }; again()`, reason: guest.Timeout},
	{name: "loop", body: `for(;;) try { for(;;); } catch {}`, reason: guest.LoopLimit},
	{name: "deep JSON", body: `JSON.parse("[".repeat(2e7))`, reason: guest.StackLimit},
	{name: "cyclic flat", body: `let a=[];a[0]=a;a.flat(Infinity)`, reason: guest.StackLimit},
	{name: "getter", body: `const o = { get x() { try { return o.x } catch { return o.x } } }; o.x`, reason: guest.StackLimit},
	{name: "proxy", body: `const p = new Proxy({}, { get: (_, k) => p[k] }); p.x`, reason: guest.StackLimit},
	{name: "eval", body: `globalThis.s = "(0, eval)(s)"; (0, eval)(s)`, reason: guest.StackLimit},
	{name: "one large string", body: `return "x".repeat(2**30).length`, reason: guest.MemoryLimit},
	{name: "one large buffer", body: `return new ArrayBuffer(2**31).byteLength`, reason: guest.MemoryLimit},
	{name: "small steps", body: `const a = []; for (;;) a.push("x".repeat(4096))`, reason: guest.MemoryLimit},
	{name: "doubling", body: `let s = "x"; for (;;) s += s`, reason: guest.GuestError, text: "string length"},
	{name: "output flood", body: `return "x".repeat(17 << 20)`, reason: guest.OutputTooLarge},
	{name: "log flood", body: `for (;;) console.log("x")`, reason: guest.LoopLimit},
	{name: "request flood", body: `for (;;) endpoint("up").catch(() => {})`, reason: guest.GuestError, text: "at most 100"},
	{name: "wasm spin", module: runawayModule, reason: guest.Timeout},
	{name: "wasm branch", module: runawayModule, reason: guest.Timeout},
	{name: "wasm log", module: runawayModule, reason: guest.Timeout},
	{name: "wasm recurse", module: runawayModule, reason: guest.StackLimit},
	{name: "wasm grow", module: runawayModule, reason: guest.MemoryLimit},
	{name: "wasm start", module: runawayModule + "while (Date.now() > 0) sink++;", reason: guest.Timeout},
}

// call gives a guest that should pass another limit the time to get there.
func (r runaway) call(t testing.TB) Call {
	t.Helper()
	call := script(t, r.name, `import endpoint from "mechanics:endpoint"; export default async () => {`+r.body+`}`)
	if r.module != "" {
		call.Code = buildCode(t, WASM, testguest.AssemblyScript(t, r.module))
	}
	if r.reason == guest.Timeout {
		call.Limits.Timeout = 200 * time.Millisecond
	}
	call.Limits.MaxLoopIterations = 100_000
	call.Outbound = newGate()
	return call.with(fmt.Sprintf(`{"do":%q}`, r.name))
}

// keepCalling calls a harmless Function, which must succeed, until stop.
func keepCalling(t testing.TB, pool *Pool) (stop func()) {
	t.Helper()
	neighbour := script(t, "neighbour", echoSource).with("1")
	ctx, cancel := context.WithCancel(t.Context())
	var caller sync.WaitGroup
	caller.Go(func() {
		for more := true; more; more = ctx.Err() == nil {
			wantOutput(t, pool.Run(context.Background(), neighbour), "1")
			time.Sleep(2 * time.Millisecond)
		}
	})
	return func() {
		cancel()
		caller.Wait()
	}
}

func TestRunawaysFailAlone(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, MaxRestarts: 1, RestartWindow: time.Hour})
	defer keepCalling(t, pool)()
	for _, r := range runaways {
		t.Run(r.name, func(t *testing.T) {
			result := pool.Run(t.Context(), r.call(t))
			wantFailure(t, result, r.reason, r.text)
			logged := 0
			for _, line := range result.Logs {
				logged += len(line.Message)
			}
			if logged > guest.MaxLogBytes {
				t.Errorf("kept %d bytes of logs", logged)
			}
		})
	}
	eventually(t, pool, func(s Stats) bool { return s.BusyWorkers <= 1 && s.Restarts == 0 })
}

func TestAHundredKillsDoNotTripTheRestartGuard(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 2, RestartWindow: time.Hour})
	defer keepCalling(t, pool)()
	bomb := script(t, "bomb", `export default () => "x".repeat(2**30).length`)
	for range 100 {
		wantFailure(t, pool.Run(t.Context(), bomb), guest.MemoryLimit, "")
	}
	if stats := pool.Stats(); stats.Restarts != 0 {
		t.Errorf("got %+v", stats)
	}
}

func TestAGuestMayUseMostOfItsMemory(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	hoarder := script(t, "hoarder", `export default () => Array.from({length: 100}, () => new Uint8Array(1 << 20).fill(1)).length`)
	churner := script(t, "churner", `export default () => { for (let i = 0; i < 1000; i++) new Uint8Array(1 << 20); return 1 }`)
	for range 2 {
		wantOutput(t, pool.Run(t.Context(), hoarder), "100")
		wantOutput(t, pool.Run(t.Context(), churner), "1")
	}
}

func TestNothingOfOneCallShowsInTheNext(t *testing.T) {
	pool := newTestPool(t, Config{Workers: 1})
	vandal := script(t, "vandal", `import * as hex from "mechanics:hex"; let calls = 0
export default () => {
  const seen = [calls++, typeof leak, typeof {}.leak, typeof console.leak, typeof hex.encode.leak, typeof URL.prototype.leak]
  globalThis.leak = console.leak = hex.encode.leak = URL.prototype.leak = Object.prototype.leak = 1
  return seen.join()
}`)
	for range 3 {
		wantOutput(t, pool.Run(t.Context(), vandal), `"0`+strings.Repeat(",undefined", 5)+`"`)
	}
}

func TestCodeThatOverwhelmsTheCompilerFailsItsBuild(t *testing.T) {
	wantCompilerOutOfMemory(t)
	hurried := buildLimits{timeout: time.Millisecond, memoryBytes: 256 << 20, outputBytes: 8 << 20}
	patient := buildLimitsFor(500_000)
	patient.timeout = 5 * time.Minute
	large := "export default [" + strings.Repeat("{a:[1]},", 60_000) + "]"
	for text, test := range map[string]struct {
		source string
		limits buildLimits
	}{
		"nests too deeply": {"export default " + strings.Repeat("[", 500_000), patient},
		"took longer":      {large, hurried},
	} {
		_, err := runBuildWorker(t.Context(), &wire.Build{Language: "javascript", Source: []byte(test.source)}, test.limits)
		if _, final := errors.AsType[*guest.BuildError](err); !final || !strings.Contains(err.Error(), text) {
			t.Errorf("got %.300v, want a BuildError with %q", err, text)
		}
	}
	_, err := Build(t.Context(), WASM, "main.wasm", make([]byte, guest.MaxModuleBytes+1))
	if err == nil || !strings.Contains(err.Error(), "limit of 32 MiB") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkRunaway gives each runaway one second. It reports how long the
// worst call took, and fails past the 250 ms that Davit promises.
func BenchmarkRunaway(b *testing.B) {
	pool := newTestPool(b, Config{Workers: 2})
	defer keepCalling(b, pool)()
	for _, r := range runaways {
		b.Run(r.name, func(b *testing.B) {
			call := r.call(b).within(time.Second)
			var longest time.Duration
			for b.Loop() {
				began := time.Now()
				wantFailure(b, pool.Run(b.Context(), call), r.reason, r.text)
				longest = max(longest, time.Since(began))
			}
			b.ReportMetric(float64(longest.Milliseconds()), "longest-ms")
			if longest > time.Second+250*time.Millisecond {
				b.Errorf("a call with a timeout of 1s took %s", longest)
			}
		})
	}
}
