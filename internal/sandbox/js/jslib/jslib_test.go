package jslib

import (
	"strings"
	"testing"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

// host keeps the log, and shows a stack as the names of its functions.
type host struct{ lines []string }

func (h *host) Log(level guest.Level, message string) {
	h.lines = append(h.lines, string(level)+" "+message)
}

func (*host) Trace(stack []goja.StackFrame) (trace string) {
	for _, frame := range stack {
		if frame.SrcName() != "<native>" && frame.FuncName() != "<anonymous>" {
			trace += "\n    at " + frame.FuncName()
		}
	}
	return trace
}

// newRuntime has the globals, and each module under its short name.
func newRuntime(t testing.TB, log Host) *goja.Runtime {
	t.Helper()
	rt := goja.New()
	Install(rt, log)
	for short, name := range map[string]string{
		"base64": "base64", "base32": "base32", "hex": "hex", "form": "form-urlencoded",
		"rand": "rand", "uuid": "uuid", "consoleModule": "console", "html": "html", "mime": "mime", "urlModule": "url",
	} {
		namespace, found := Module(rt, "mechanics:"+name, log)
		if !found {
			t.Fatalf("no module %s", name)
		}
		must(rt.Set(short, namespace))
	}
	_, err := rt.RunString(`var utf8 = (text) => new TextEncoder().encode(text), json = JSON.stringify`)
	must(err)
	return rt
}

// expect runs each script in a new runtime. A wanted text that starts with "!"
// is a part of the error; any other is the whole result.
func expect(t *testing.T, scripts map[string]string) {
	t.Helper()
	for script, want := range scripts {
		got, err := newRuntime(t, nil).RunString(script)
		if part, fails := strings.CutPrefix(want, "!"); fails {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s\n gave %v, %v; want an error with %q", script, got, err, part)
			}
		} else if err != nil || got.String() != want {
			t.Errorf("%s\n gave %v, %v; want %s", script, got, err, want)
		}
	}
}

func TestUnknownModule(t *testing.T) {
	if _, found := Module(goja.New(), "mechanics:fs", nil); found {
		t.Error("found a module that does not exist")
	}
}

func TestGlobalsBehaveAsOrdinaryOnes(t *testing.T) {
	expect(t, map[string]string{
		`URL === globalThis.URL && "URL" in globalThis`:        "true",
		`typeof fetch + typeof setTimeout`:                     "undefinedundefined",
		`"use strict"; globalThis.console = 1; console`:        "1",
		`"use strict"; globalThis.mine = 3; mine`:              "3",
		`let URL = 4; URL`:                                     "4",
		`globalThis.hasOwnProperty("Object")`:                  "true",
		`[atob.name, URL.name, hex.encode.name]`:               "atob,URL,encode",
		`"use strict"; hex.encode = 1`:                         "!TypeError",
		`class Link extends URL {}; new Link("http://a").host`: "a",
		`URL.prototype.toString.call(new URLSearchParams())`:   "!expected a URL",
	})
}

func TestRuntimesShareNothing(t *testing.T) {
	const touch = `[URL, URL.prototype, console, atob, hex.encode].map((it) => it.seen = (it.seen ?? 0) + 1)`
	for range 2 {
		expect(t, map[string]string{touch: "1,1,1,1,1"})
	}
}

func TestBytes(t *testing.T) {
	const buffer = `var buffer = new Uint8Array([0, 1, 2, 3, 4, 5, 6, 7]).buffer;`
	expect(t, map[string]string{
		buffer + `hex.encode(buffer)`:                                                        "0001020304050607",
		buffer + `hex.encode(new Uint8Array(buffer, 1, 2))`:                                  "0102",
		buffer + `hex.encode(new Uint16Array(buffer, 2, 2))`:                                 "02030405",
		buffer + `hex.encode(new BigInt64Array(buffer))`:                                     "0001020304050607",
		buffer + `hex.encode(new DataView(buffer, 5, 2))`:                                    "0506",
		buffer + `var view = new Uint8Array(buffer, 2); buffer.transfer(); hex.encode(view)`: "",
		`hex.encode("text")`:                                                                 "!TypedArray",
		`hex.encode([1])`:                                                                    "!TypedArray",
		`hex.encode(new Map())`:                                                              "!TypedArray",
		`hex.encode({length: 1})`:                                                            "!TypedArray",
		`hex.encode(null)`:                                                                   "!TypedArray",
		`hex.decode("00") instanceof Uint8Array`:                                             "true",
		`delete globalThis.Uint8Array; hex.decode("00")`:                                     "!Uint8Array is not defined",
	})
}

func BenchmarkFreshRuntime(b *testing.B) {
	program := goja.MustCompile("", `JSON.stringify({})`, true)
	for name, install := range map[string]bool{"bare": false, "with globals": true} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				rt := goja.New()
				if install {
					Install(rt, nil)
				}
				_, err := rt.RunProgram(program)
				must(err)
			}
		})
	}
}
