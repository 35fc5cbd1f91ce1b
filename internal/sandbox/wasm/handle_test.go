package wasm

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// repertoire does what the key of its input names, so that one compile serves every case.
const repertoire = `
let calls = 0;
function deep(n: i32): i32 { return n < 0 ? 0 : deep(n + 1) ^ deep(n + 2); }
function deepManaged(text: string): string { return deepManaged(text) + text; }
export function handle(input: string): string {
  const act = input.slice(2, input.indexOf('"', 2));
  if (act == "throw") throw new Error("no such 顧客");
  if (act == "assert") assert(input.length == 0);
  if (act == "trap") unreachable();
  if (act == "blank") return " \n";
  if (act == "null") return changetype<string>(0);
  if (act == "wild") return changetype<string>(0x7ffffff0);
  if (act == "long") { const text = input + "!"; store<u32>(changetype<usize>(text) - 4, 0xfffffffe); return text; }
  if (act == "odd") { const text = input + "!"; store<u32>(changetype<usize>(text) - 4, 3); return text; }
  if (act == "lone") return "a" + String.fromCharCode(0xd800) + "b";
  if (act == "full") return "x".repeat(65536);
  if (act == "large") return "x".repeat(65537);
  if (act == "wide") return "語".repeat(30000);
  if (act == "hoard") { const kept = new Array<ArrayBuffer>(); while (true) kept.push(new ArrayBuffer(100000)); }
  if (act == "gulp") return new ArrayBuffer(500 << 20).byteLength.toString();
  if (act == "most") return (new ArrayBuffer(20 << 20).byteLength + new ArrayBuffer(8 << 20).byteLength).toString();
  if (act == "refused") return memory.grow(1000).toString();
  if (act == "recurse") return deep(0).toString();
  if (act == "recurse managed") return deepManaged(input);
  if (act == "state") {
    const last = <usize>(memory.grow(1) + 1) * 65536 - 4;
    const seen = load<i32>(last) + calls++;
    store<i32>(last, 7);
    return seen.toString();
  }
  if (act == "now") return Date.now().toString();
  if (act == "random") return Math.random().toString();
  if (act == "log") {
    console.debug("d"); console.log("l 🙂"); console.info("i"); console.warn("w"); console.error("e");
    console.assert(true, "quiet"); console.assert(false, "loud");
    trace("t", 2, 1.5, 2);
    console.time("t"); console.timeEnd("t"); console.timeLog("t");
    return (performance.now() >= 0).toString();
  }
  return input;
}`

func act(name string) string { return `{"` + name + `":1}` }

func TestHandleResults(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, repertoire))
	for input, want := range map[string]string{
		"":     "{}",
		"null": "{}",
		`{"é":"日本語 🙂👩‍👩‍👧"}`: `{"é":"日本語 🙂👩‍👩‍👧"}`,
		act("blank"):   "null",
		act("null"):    "null",
		act("lone"):    "a\uFFFDb",
		act("full"):    strings.Repeat("x", 65536),
		act("most"):    strconv.Itoa(28 << 20),
		act("refused"): "-1",
	} {
		if got := mustRun(t, program, input, &recorder{}); got != want {
			t.Errorf("%s gave %.80q, want %.80q", input, got, want)
		}
	}
}

func TestHandleFailures(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, repertoire))
	for _, test := range []struct {
		input  string
		reason guest.Reason
		words  string
	}{
		{`[1]`, guest.InvalidInput, "must be a JSON object"},
		{`"text"`, guest.InvalidInput, "must be a JSON object"},
		{act("throw"), guest.GuestError, "abort: no such 顧客 at main.ts:7:23"},
		{act("assert"), guest.GuestError, "assertion failed at main.ts:8:"},
		{act("trap"), guest.GuestError, "unreachable"},
		{act("wild"), guest.GuestError, "the result of handle is out of bounds"},
		{act("long"), guest.GuestError, "the result of handle is out of bounds: 4294967294 bytes"},
		{act("odd"), guest.GuestError, "no UTF-16 string"},
		{act("large"), guest.OutputTooLarge, "64 KiB"},
		{act("wide"), guest.OutputTooLarge, "64 KiB"},
		{act("hoard"), guest.MemoryLimit, "32 MiB"},
		{act("gulp"), guest.MemoryLimit, "32 MiB"},
		{act("recurse"), guest.StackLimit, "stack overflow"},
		{act("recurse managed"), guest.StackLimit, "stack overflow"},
	} {
		t.Run(test.input, func(t *testing.T) {
			mustFail(t, program, test.input, &recorder{}, test.reason, test.words)
			if got := mustRun(t, program, "{}", &recorder{}); got != "{}" {
				t.Errorf("the next call gave %q", got)
			}
		})
	}
}

func TestNothingOfOneCallShowsInTheNext(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, repertoire))
	for range 3 {
		if got := mustRun(t, program, act("state"), &recorder{}); got != "0" {
			t.Fatalf("a call saw %s", got)
		}
	}
}

func TestMemoryLimitBelongsToTheCall(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, repertoire))
	for _, megabytes := range []int64{8, 64, 8, 0} {
		limits := guest.Limits{MemoryBytes: megabytes << 20, MaxOutputBytes: 100}
		_, err := program.Run(t.Context(), []byte(act("most")), limits, &recorder{})
		if megabytes < 64 {
			expectFailure(t, err, guest.MemoryLimit, "memory limit")
		} else if err != nil {
			t.Error(err)
		}
	}
}

func TestEnvImports(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, repertoire))
	host := &recorder{}
	if got := mustRun(t, program, act("log"), host); got != "true" {
		t.Errorf("performance.now() >= 0 is %s", got)
	}
	var lines []string
	for _, line := range host.logs {
		if strings.HasSuffix(line.Message, "ms") {
			line.Message = line.Message[:3] + "elapsed"
		}
		lines = append(lines, string(line.Level)+" "+line.Message)
	}
	want := []string{
		"debug d", "info l 🙂", "info i", "warn w", "error e", "error Assertion failed: loud", "debug t 1.5 2",
		"info t: elapsed", `warn no timer has the label "t"`,
	}
	if diff := cmp.Diff(want, lines); diff != "" {
		t.Error(diff)
	}

	before := time.Now().UnixMilli()
	now, _ := strconv.ParseInt(mustRun(t, program, act("now"), host), 10, 64)
	if now < before || now > time.Now().UnixMilli() {
		t.Errorf("Date.now() is %d, and the call began at %d", now, before)
	}
	if first, second := mustRun(t, program, act("random"), host), mustRun(t, program, act("random"), host); first == second {
		t.Errorf("two calls both drew %s", first)
	}
}

func TestJSONAsGuest(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, testguest.Add))
	if got := mustRun(t, program, `{"a":40,"b":2}`, &recorder{}); got != `{"sum":42}` {
		t.Errorf("got %s", got)
	}
}

func BenchmarkHandleEcho(b *testing.B) {
	program := load(b, guest.ABIHandle, testguest.AssemblyScript(b, testguest.Echo))
	input, limits, host := []byte(`{"name":"Ada"}`), guest.DefaultLimits(), &recorder{}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := program.Run(context.Background(), input, limits, host); err != nil {
			b.Fatal(err)
		}
	}
}
