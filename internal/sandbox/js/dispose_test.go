package js_test

import "testing"

// Node 20 has none of this, so the results are written out.
func TestUsing(t *testing.T) {
	const prelude = `
		const log = [];
		const r = (name, thrown) => ({ [Symbol.dispose]() { log.push(name); if (thrown) throw thrown } });
		const a = (name) => ({ async [Symbol.asyncDispose]() { await 0; log.push(name) } });
	`
	for name, test := range map[string]struct{ code, want string }{
		"for":              {`for (using x = r("x"), y = r("y"); ;) { log.push("body"); break }`, `["body","y","x"]`},
		"labelled for":     {`let i = 0; l: for (using x = r("x"); i < 2; i++) for (;;) { log.push(i); continue l }`, `[0,1,"x"]`},
		"await in for":     {`for (await using x = a("x"); ;) { "é"; for (await using y = a("y"); ;) break; break }`, `["y","x"]`},
		"for of":           {`for (using x of [r(1), null, r(2)]) log.push("body")`, `["body",1,"body","body",2]`},
		"for await":        {`for await (await using x of [a(1), a(2)]) break`, `[1]`},
		"top level":        {`await using x = a("x"); using y = r("y"); log.push(f()); function f() { return 1 }`, `[1,"y","x"]`},
		"function":         {`log.push((() => { using x = r("x"); return "result" })())`, `["x","result"]`},
		"static block":     {`class A { static { using x = r("x") } }`, `["x"]`},
		"case":             {`switch (1) { case 1: { using x = r("x"); break } }`, `["x"]`},
		"generator":        {`for (const v of (function* () { using x = r("x"); yield })()) break`, `["x"]`},
		"async generator":  {`for await (const v of (async function* () { await using x = a("x"); yield })()) break`, `["x"]`},
		"no resource":      {`try { using x = r("x"), y = {} } catch (e) { log.push(e.name) }`, `["x","TypeError"]`},
		"text":             {"let using = 1; log.push(using, 'using x = 1', `await using y of z`)", `[1,"using x = 1","await using y of z"]`},
		"iterator":         {`{ using it = (function* () { try { yield } finally { log.push("closed") } })(); it.next() }`, `["closed"]`},
		"await takes turn": {`Promise.resolve().then(() => log.push("job")); { await using x = null } log.push("after")`, `["job","after"]`},
		"suppressed": {
			`try { using x = r("x", 1), y = r("y", 2); throw 3 } catch (e) {
				log.push(e instanceof SuppressedError, e instanceof Error, e.name, e.error, e.suppressed.error, e.suppressed.suppressed)
			}`, `["y","x",true,true,"SuppressedError",1,2,3]`,
		},
		"stack": {
			`const s = new DisposableStack(); s.use(r("use")); s.adopt("adopt", (v) => log.push(v)); s.defer(() => log.push("defer"));
			{ using moved = s.move(); s.dispose(); log.push(s.disposed, moved.disposed, String(moved)) }
			try { s.use(null) } catch (e) { log.push(e.name) }`,
			`[true,false,"[object DisposableStack]","defer","adopt","use","ReferenceError"]`,
		},
		"async stack": {
			`const s = new AsyncDisposableStack(); s.use(a("a")); s.use(r("r")); s.defer(async () => { throw 1 });
			await s.disposeAsync().catch((e) => log.push(e)); await s[Symbol.asyncDispose](); log.push("dispose" in s)`, `["r","a",1,false]`,
		},
	} {
		t.Run(name, example{source: prelude + test.code + "\nexport default () => log", output: test.want}.check)
	}
}
