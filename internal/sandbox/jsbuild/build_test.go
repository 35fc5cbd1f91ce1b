package jsbuild_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/jsbuild"
)

type silentHost struct{ guest.Host }

func run(t *testing.T, source string, typescript bool) (string, error) {
	t.Helper()
	artifact, err := jsbuild.Build("app", []byte(source), typescript)
	if err != nil {
		t.Fatal(err)
	}
	program, err := js.Load(artifact)
	if err != nil {
		t.Fatal(err)
	}
	defer program.Close()
	output, err := program.Run(t.Context(), nil, guest.DefaultLimits(), silentHost{})
	return string(output), err
}

func TestSyntax(t *testing.T) {
	for name, test := range map[string]struct{ source, want string }{
		"function":        {`export default function main() { return main.name }`, `"main"`},
		"export list":     {`const f = () => 1; export { f as default, f as "a b" }; export const g = 2`, `1`},
		"live binding":    {`let f = () => 1; export { f as default }; f = () => 2`, `2`},
		"re-exports":      {`export * from "mechanics:hex"; export * as b from "mechanics:base64"; export default () => 1`, `1`},
		"imports":         {`export default () => b.encode(d("ff")); import { decode as d } from "mechanics:hex"; import * as b from "mechanics:base64"`, `"/w=="`},
		"hashbang":        {"#!/usr/bin/env node\nexport default () => 1", `1`},
		"BOM":             {"\uFEFFexport default () => 1", `1`},
		"module scope":    {`var a; export default () => [this, "a" in globalThis, typeof import.meta, function () { return this }()]`, `[null,false,"object",null]`},
		"eval":            {`const a = 1; export default () => eval("a")`, `1`},
		"await in parens": {`const a = await (0 || Promise.resolve(1)); export default () => a`, `1`},
		"for await":       {`let a; for await (a of [Promise.resolve(1)]); export default () => a`, `1`},
		"wrapper's names": {`import "mechanics:hex"; const __davitImport = 1, __davitExported = 2; export default () => __davitImport + __davitExported`, `3`},
		"text like code":  {"export default () => `\nimport a from 'b'\nexport {}`", `"\nimport a from 'b'\nexport {}"`},
		"private": {
			`class A { #a = 1; static #b() { return 2 } accessor c = 3; static f(o) { return [#a in o, o.#a, A.#b(), o.c] } }
			export default () => A.f(new A())`, `[true,1,2,3]`,
		},
		"class name": {`class Oops extends Error { static of() { return new Oops() } }; export default () => Oops.of().constructor.name`, `"Oops"`},
		"async generators": {
			`const log = []
			async function* inner() { yield 2; yield* [3] }
			async function* outer() { try { yield await 1; yield* inner(); yield 4 } finally { log.push("closed") } }
			export default async () => { for await (const n of outer()) if (log.push(n) === 3) break; return log }`, `[1,2,3,"closed"]`,
		},
		"super in an async generator": {
			`class A { a() { return 1 } }; class B extends A { async *b() { yield super.a() } }
			export default async () => (await new B().b().next()).value`, `1`,
		},
		"dead zones": {
			`const early = (f) => { try { f() } catch (e) { return e.name } }, names = [() => a, () => b, () => c, () => D, () => e].map(early)
			export const a = 1, b = 2; let [c] = [3]; export class D {}; { var e = 4 } for (var i = 0; i < 1; i++);
			export default () => [names, e, i]`, `[["ReferenceError","ReferenceError","ReferenceError","ReferenceError",null],4,1]`,
		},
		"name that a helper uses": {
			`const keep = (f) => f; class TypeError { @keep a() { return 1 } }; function value() { const value = () => {}; return value.name }
			export default () => [new TypeError().a(), value()]`, `[1,"value"]`,
		},
		"decorated class": {`const keep = (c) => c; @keep class A { static b = () => A }; export default () => A.b() === A`, `true`},
		"decorator":       {`const twice = (f) => () => 2 * f(); class A { @twice a() { return 1 } }; export default () => new A().a()`, `2`},
	} {
		t.Run(name, func(t *testing.T) {
			if got, err := run(t, test.source, false); err != nil || got != test.want {
				t.Errorf("got %s, %v; want %s", got, err, test.want)
			}
		})
	}
}

func TestTypeScript(t *testing.T) {
	got, err := run(t, `
		import type { Shape } from "./types"
		const enum Color { Red, Green }
		abstract class Sizes {}
		namespace Sizes { export const big = 9 }
		class Box<T> { constructor(readonly item: T) {} }
		export default (_: Shape): unknown => [Color[1], Sizes.big, new Box<number>(1).item satisfies number]`, true)
	if want := `["Green",9,1]`; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestFaultsHaveAPlace(t *testing.T) {
	for source, want := range map[string]string{
		"export default () => {\n  const é = '😀'; let a = ;\n}": `app.js:2:27: Unexpected ";"`,
		"export default (a: number) => a":                       `app.js:1:18: Expected ")" but found ":"`,
		"export default () => {":                                `app.js:1:23: Unexpected end of file`,
		"\nimport a from 'mechanics:nope'; export default a":    `app.js:2:15: Module not found: "mechanics:nope"; check its spelling`,
		"import './main.mjs'; export default 1":                 `app.js:1:8: Module not found: "./main.mjs"; a Function is one file`,
		"import 'data:text/javascript,1'; export default 1":     `app.js:1:8: Module not found`,
		"import 'node:fs'; export default 1":                    `app.js:1:8: Module not found: "node:fs"; Node's modules do not exist here`,
		"import { a } from 'mechanics:hex'; export default a":   `app.js:1:10: No matching export in "mechanics:hex" for import "a"`,
		"import a from 'mechanics:hex'; export default a":       `app.js:1:8: No matching export in "mechanics:hex" for import "default"`,
		"export const main = () => 1":                           `app.js:1:1: Default export is not a function`,
		"module.exports = () => 1":                              `app.js:1:1: Default export is not a function`,
		"":                                                      `app.js:1:1: Default export is not a function`,
		"with ({}) {}; export default 1":                        `app.js:1:1: With statements cannot be used`,
		"return; export default 1":                              `app.js:1:1: Top-level return cannot be used`,
		"export default () =>\n   /(?<a/.test('')":              `app.js:2:4: Invalid regular expression`,
	} {
		_, err := jsbuild.Build("app.js", []byte(source), false)
		if _, ok := errors.AsType[*guest.BuildError](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

func TestSourceMapCommentIsNotFollowed(t *testing.T) {
	sourceMap := filepath.Join(t.TempDir(), "a.map")
	if err := os.WriteFile(sourceMap, []byte(`{"version":3,"sources":["elsewhere"],"mappings":"AAUA"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := run(t, "export default () => missing\n//# sourceMappingURL=file://"+sourceMap, false)
	if err == nil || !strings.HasSuffix(err.Error(), "at app:1:22") {
		t.Errorf("got %v", err)
	}
}

func TestBuildIsReproducible(t *testing.T) {
	source := []byte(`import * as a from "mechanics:hex"; import b from "mechanics:uuid"; export default () => [a, b]`)
	first, err := jsbuild.Build("app.js", source, false)
	if err != nil {
		t.Fatal(err)
	}
	for range 10 {
		if again, err := jsbuild.Build("app.js", source, false); err != nil || !bytes.Equal(first, again) {
			t.Fatalf("got %s, %v; want %s", again, err, first)
		}
	}
}
