package js_test

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

const echo = `export default (arg) => arg`

func TestResults(t *testing.T) {
	small := func(l *guest.Limits) { l.MaxOutputBytes = 5 }
	checkAll(t, map[string]example{
		"echo":            {source: echo, input: `{"b":[1,2.5,null],"a":"é😀"}`, output: `{"b":[1,2.5,null],"a":"é😀"}`},
		"absent input":    {source: returning(`arg === null`), output: `true`},
		"bad input":       {source: echo, input: `{"a":`, reason: guest.InvalidInput, message: "not JSON"},
		"undefined":       {source: `export default () => {}`, output: `null`},
		"function":        {source: returning(`() => 1`), output: `null`},
		"symbol":          {source: returning(`Symbol()`), output: `null`},
		"NaN":             {source: returning(`NaN`), output: `null`},
		"string":          {source: returning(`'a"<\n\ud800'`), output: `"a\"<\n\ud800"`},
		"date":            {source: returning(`new Date(0)`), output: `"1970-01-01T00:00:00.000Z"`},
		"members":         {source: returning(`{a: undefined, b: [undefined], c: new Map([[1, 2]]), d: {toJSON: () => 7}}`), output: `{"b":[null],"c":{},"d":7}`},
		"JSON replaced":   {source: `JSON.stringify = () => "1"; globalThis.JSON = null; export default () => ({a: 2})`, output: `{"a":2}`},
		"primitive alone": {source: `Object.prototype.toJSON = () => 1; export default () => 2`, output: `2`},
		"BigInt":          {source: returning(`1n`), reason: guest.InvalidOutput, message: "BigInt"},
		"nested BigInt":   {source: returning(`[{a: 1n}]`), reason: guest.InvalidOutput, message: "BigInt"},
		"cycle":           {source: `export default () => { const a = []; a.push(a); return a }`, reason: guest.InvalidOutput, message: "circular"},
		"at the limit":    {source: returning(`"abc"`), limits: small, output: `"abc"`},
		"past the limit":  {source: returning(`"abcd"`), limits: small, reason: guest.OutputTooLarge},
		"no function":     {source: `export default 1`, reason: guest.GuestError, message: "Default export is not a function"},
	})
}

func TestPromiseRules(t *testing.T) {
	checkAll(t, map[string]example{
		"top-level await":   {source: `const a = await Promise.resolve(1); export default () => a`, output: `1`},
		"top-level jobs":    {source: `let a = 0; Promise.resolve().then(() => a++); export default () => a`, output: `1`},
		"promise subclass":  {source: `class P extends Promise {}; export default () => P.resolve(1)`, output: `1`},
		"thenable":          {source: returning(`{then: (resolve) => resolve(1)}`), output: `1`},
		"bare thenable":     {source: `export default () => ({then: (resolve) => resolve(1)})`, output: `1`},
		"rejected":          {source: returning(`Promise.reject(new Error("no"))`), reason: guest.GuestError, message: "Error: no"},
		"module rejected":   {source: `await Promise.reject(new Error("no")); ` + echo, reason: guest.GuestError, message: "Error: no"},
		"module throws":     {source: `throw new Error("no"); ` + echo, reason: guest.GuestError, message: "Error: no"},
		"pending":           {source: returning(`new Promise(() => {})`), reason: guest.GuestError, message: "Default export promise did not settle"},
		"module pending":    {source: `await new Promise(() => {}); ` + echo, reason: guest.GuestError, message: "Module evaluation promise did not settle"},
		"unhandled":         {source: returning(`Promise.reject("a"), Promise.reject("b"), 1`), reason: guest.GuestError, message: "Unhandled promise rejection: a"},
		"unhandled at load": {source: `Promise.reject("a"); ` + echo, reason: guest.GuestError, message: "Unhandled promise rejection: a"},
		"job throws":        {source: returning(`Promise.resolve().then(() => { throw "a" }), 1`), reason: guest.GuestError, message: "Unhandled promise rejection: a"},
		"handled late":      {source: `const p = Promise.reject(1); export default async () => { await 0; try { await p } catch (e) { return e } }`, output: `1`},
	})
}

func TestCallsShareNothing(t *testing.T) {
	program := load(t, "main.js", `
		import * as hex from "mechanics:hex"
		import uuid from "mechanics:uuid"
		let calls = 0
		const pattern = /a/g, tag = (strings) => strings
		export default () => {
			const targets = [globalThis, Object.prototype, Array.prototype.map, hex.encode, uuid, console, URL, WeakRef, pattern]
			const seen = targets.some((target) => Object.hasOwn(target, "mark"))
			for (const target of targets) target.mark = 1
			return [++calls, seen, pattern.test("a"), tag`+"`x`"+` instanceof Array]
		}`)
	for range 3 {
		example{output: `[1,false,true,true]`}.checkWith(t.Context(), t, program)
	}
}

func TestCallsInterleaveAtAwait(t *testing.T) {
	program := load(t, "main.js", importEndpoint+`let mine; export default async (arg) => { mine = arg; await endpoint("a"); return mine }`)
	outer := &host{onAwait: func() error {
		example{input: `2`, output: `2`}.checkWith(t.Context(), t, program)
		return nil
	}}
	example{input: `1`, host: outer, output: `1`}.checkWith(t.Context(), t, program)
}

func TestRealmHasNoHostGlobals(t *testing.T) {
	example{
		source: returning(`[...new Set([typeof fetch, typeof setTimeout, typeof require, typeof process, typeof module, typeof arguments])]`),
		output: `["undefined"]`,
	}.check(t)
}

func TestDynamicCodeReadsNoSourceMap(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.map")
	if err := os.WriteFile(path, []byte(`{"version":3,"sources":["leaked"],"mappings":"AACA,gGAAA;;AAAA,gGAAA"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	input := strconv.Quote("new Error().stack\n//# sourceMappingURL=file://" + path)
	checkAll(t, map[string]example{
		"eval":     {source: returning(`eval(arg).includes("leaked")`), input: input, output: `false`},
		"Function": {source: returning(`Function("return " + arg)().includes("leaked")`), input: input, output: `false`},
	})
}

func BenchmarkCall(b *testing.B) {
	for _, benchmark := range []struct{ name, source string }{
		{"echo", echo},
		{"async", returning(`arg`)},
		{"endpoint", importEndpoint + returning(`(await endpoint("a", {body: arg})).body`)},
	} {
		b.Run(benchmark.name, func(b *testing.B) {
			program := load(b, "main.js", benchmark.source)
			input := []byte(`{"name":"Ada","n":1}`)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := program.Run(b.Context(), input, guest.DefaultLimits(), &host{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
