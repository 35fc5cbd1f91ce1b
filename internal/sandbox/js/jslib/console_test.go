package jslib

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func logged(t *testing.T, script string) string {
	t.Helper()
	var log host
	if _, err := newRuntime(t, &log).RunString(script); err != nil {
		t.Errorf("%s: %v", script, err)
	}
	return strings.Join(log.lines, "|")
}

func TestConsole(t *testing.T) {
	for script, want := range map[string]string{
		`console.debug(1); console.info(2); console.warn(3); console.error(4)`: "debug 1|info 2|warn 3|error 4",
		`consoleModule.default.log("a"); consoleModule.warn("b")`:              "info a|warn b",
		`console.log("a", {b: [1, "c", null]}, undefined, 2n, Symbol("s"))`:    `info a {"b":[1,"c",null]} undefined 2n Symbol(s)`,
		`console.log("%s is %d%%, %q", "it", 5, "more")`:                       "info it is 5%, %q more",
		`console.log("100%s")`: "info 100%s",
		`console.log(new TypeError("no"), /x/g, new Date(0), function f() {})`: `info [TypeError: no] /x/g "1970-01-01T00:00:00.000Z" [Function f]`,
		`console.log(new Map([["a", 1]]), new Set([1]), new Uint8Array(2))`:    `info Map[["a",1]] Set[1] Uint8Array[0,0]`,
		`var a = {}; a.self = a; console.log(a, Object.create(null))`:          `info {"self":[Circular]} {}`,
		`var it = [7].values(); console.log(it); console.log(it.next().value)`: "info Array Iterator{}|info 7",
	} {
		if got := logged(t, script); got != want {
			t.Errorf("%s\n logged %s\n want   %s", script, got, want)
		}
	}
}

func TestConsoleStopsAtTheLogLimit(t *testing.T) {
	for _, script := range []string{
		`console.log(new Array(2 ** 32 - 1))`,
		`console.log("x".repeat(1e6), ["y".repeat(1e6)])`,
		`var a = []; for (let i = 0; i < 100; i++) a = [a, a, a, a, a, a]; console.log(a)`,
	} {
		if got := len(logged(t, script)) - len("info "); got != guest.MaxLogBytes+1 {
			t.Errorf("%s logged %d bytes", script, got)
		}
	}
}

func TestConsoleShowsErrors(t *testing.T) {
	const prelude = `function make(message, options, Class = Error) { return new Class(message, options) };`
	for script, want := range map[string]string{
		`make("outer", {cause: make("inner", {cause: 7})})`: `Error: outer
    at make {
  [cause]: Error: inner
      at make {
    [cause]: 7
  }
}`,
		`Object.assign(make("a", undefined, TypeError), {code: "E", "x y": [1]})`: "TypeError: a\n    at make {\n  code: \"E\",\n  \"x y\": [1]\n}",
		`{failed: [make("a")]}`:                           "{\"failed\":[Error: a\n    at make]}",
		`(e => e.cause = e)(make("a"))`:                   "Error: a\n    at make {\n  cause: [Circular]\n}",
		`new AggregateError([make("a")], "all")`:          "[AggregateError: all] {\n  [errors]: [Error: a\n      at make]\n}",
		`make("a", {}, class NotFound extends Error {})`:  "NotFound [Error]: a\n    at make",
		`Object.assign(make("a"), {name: "Mine"})`:        "Mine: a\n    at make",
		`Object.assign(make("a"), {stack: "elsewhere"})`:  "Error: a\nelsewhere",
		`(e => (e.stack, e.message = "b", e))(make("a"))`: "Error: b\n    at make",
		`new Proxy(make("a"), {})`:                        "Error: a\n    at make",
	} {
		if got := logged(t, prelude+"console.log("+script+")"); got != "info "+want {
			t.Errorf("%s logged\n%s\nwant\n%s", script, got, want)
		}
	}
}

// The two lay values out differently, so this compares their words and numbers.
func TestConsoleLosesNothingThatNodeShows(t *testing.T) {
	arguments := []string{
		`new Error("outer", {cause: new RangeError("middle", {cause: {code: 17}})})`,
		`new Error("outer", {cause: undefined})`,
		`new AggregateError([new TypeError("first"), "second"], "both", {cause: "third"})`,
		`Object.assign(new Error("http"), {status: 502, [Symbol("mark")]: "marked", toJSON: () => "hidden"})`,
		`{list: [new Map([["key", new Error("deep", {cause: "deeper"})]])]}`,
		`new (class QuotaError extends Error { left = 31 })("spent")`,
		`(e => (e.stack += "\nCaused by: earlier", e))(new Error("late"))`,
		`(Old => (Old.prototype = Object.create(Error.prototype), new Old()))(function () { this.message = "older" })`,
		`new (class Point { x = 11; *[Symbol.iterator]() { for (;;) yield 0 } })()`,
		`new (class Stack extends Array {})(), new (class Cache extends Map { hits = 12 })()`,
		`{[Symbol("key")]: "value"}, -0, [-0], NaN, -Infinity, 13n`,
		`"abc".match(/(?<letter>b)/), Object.assign(function named() {}, {extra: 14})`,
		`new Number(15), new String("boxed"), new Boolean(true), Object(16n), Object(Symbol("inside"))`,
		`Promise.resolve("kept"), (p => (p.catch(() => {}), p))(Promise.reject("broken")), new Promise(() => {})`,
		`new Date(NaN), new WeakMap(), new WeakSet(), new Float64Array([1.5])`,
		`Uint8Array.of(0xab).buffer, new DataView(Uint8Array.of(0xcd).buffer)`,
		`{get a() { throw 1 }, set b(_) {}, after: 18}`,
		`{toJSON() { throw 1 }, after: 19}`,
		`new Proxy({target: 20}, {ownKeys() { throw 1 }, get() {}}), (r => (r.revoke(), r.proxy))(Proxy.revocable({}, {}))`,
		`new URLSearchParams("name=value"), [, "hole"]`,
	}
	var shown []string
	inNode(t, `Error.stackTraceLimit = 0
		const format = (...args) => require("util").formatWithOptions({depth: null}, ...args)
		console.log(JSON.stringify([format(`+strings.Join(arguments, "), format(")+`)]))`, &shown)
	// Node also gives sizes, and names some parts of its layout.
	layout := regexp.MustCompile(`\(\d+\)|byte\w+: \d+|Uint8Contents|buffer|ArrayBuffer|\d+ empty item|Object: null prototype|\[Map\]`)
	word := regexp.MustCompile(`-?\w+`)
	for i, list := range arguments {
		got := logged(t, "console.log("+list+")")
		for _, want := range word.FindAllString(layout.ReplaceAllString(shown[i], ""), -1) {
			if !slices.Contains(word.FindAllString(got, -1), want) {
				t.Errorf("console.log(%s) lacks %q\nDavit: %s\nNode:  %s", list, want, got, shown[i])
			}
		}
	}
}

func TestDirectivesAgreeWithNode(t *testing.T) {
	var arguments []string
	for _, directive := range []string{"%s", "%d", "%i", "%f", "%j", "%c", "%%", "%x"} {
		for _, value := range []string{`"1.5px"`, `" 0x10"`, `-2.75`, `-0`, `null`, `undefined`, `true`, `Symbol("s")`} {
			arguments = append(arguments, `"<`+directive+`>", `+value)
		}
	}
	arguments = append(arguments, `"%d %i %f %s", 1n, 2n, 3n, 4n`, `"%j %d", {a: [new Date(0)]}, {valueOf: () => 4}`,
		`"%s", new (class { toString() { return "mine" } })()`, `"%s", new URL("http://a/")`, `"%s %s", "one"`)
	var want []string
	inNode(t, `const {format} = require("util"); console.log(JSON.stringify([format(`+strings.Join(arguments, "), format(")+`)]))`, &want)
	for i, list := range arguments {
		if got := logged(t, "console.log("+list+")"); got != "info "+want[i] {
			t.Errorf("console.log(%s) logged %q, and Node %q", list, got, want[i])
		}
	}
}

func TestConsoleMethods(t *testing.T) {
	for script, want := range map[string]string{
		`console.assert(true, "a"); console.assert(0); console.assert(0, "%d left", 2)`:   "error Assertion failed|error Assertion failed: 2 left",
		`console.group("a"); console.warn("b\nc"); console.groupEnd(); console.dir("%s")`: "info a|warn   b\n  c|info %s",
		`console.count(); console.count(); console.countReset(); console.count()`:         "info default: 1|info default: 2|info default: 1",
		`console.table([{a: 1}], ["a"]); console.clear(); console.groupEnd()`:             `info [{"a":1}]`,
		`(function here() { console.trace("%s", "a") })()`:                                "debug Trace: a\n    at here",
		`console.time("%d"); console.timeLog("%d", 1); console.timeEnd("%d"); console.timeEnd("%d")`: `info %d: Nms 1|info %d: Nms|` +
			`warn There is no timer "%d"; start it with console.time`,
		`"use strict"; console.table = console.warn; console.table(consoleModule.default === console)`: "warn true",
		`var reads = 0; console.log({get a() { return ++reads }}); console.log(reads)`:                 `info {"a":[Getter]}|info 0`,
		`console.log(Object.defineProperty(new Error(), "message", {get() { throw 1 }}), "after")`:     "info [Unprintable] after",
	} {
		if got := regexp.MustCompile(`\d+ms`).ReplaceAllString(logged(t, script), "Nms"); got != want {
			t.Errorf("%s\n logged %q\n want   %q", script, got, want)
		}
	}
}
