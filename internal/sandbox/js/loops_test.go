package js_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

func tenIterations(l *guest.Limits) { l.MaxLoopIterations = 10 }

func TestEveryLoopIsCounted(t *testing.T) {
	for name, loop := range map[string]string{
		"for":       `for (let i = 0; i < n; i++);`,
		"while":     `let i = n; while (i--) continue`,
		"do":        `let i = n; do i--; while (i)`,
		"for of":    `for (const i of Array(n)) {}`,
		"for in":    `for (const i in "x".repeat(n)) {}`,
		"for await": `for await (const i of Array(n)) {}`,
		"shared":    `for (const i of Array(5)); for (const i of Array(n - 5));`,
		"nested":    `outer: for (const i of [1]) for (const j of Array(n - 1)) { if (j) continue outer }`,
		"resumed":   `for (const i of Array(n)) await 0`,
		"generator": `[...function* () { for (const i of Array(n)) yield }()]`,
		"async gen": `await Array.fromAsync(async function* () { for (const i of Array(n)) yield }())`,
		"static":    `class A { static { for (const i of Array(n)); } }`,
		"method":    `new class { #m() { for (const i of Array(n)); } x = this.#m() }`,
		"getter":    `({ get x() { for (const i of Array(n)); } }).x`,
		"parameter": `((a = () => { for (const i of Array(n)); }) => a())()`,
		"caught":    `try { for (const i of Array(n)); } catch {} finally { return }`,
		"with eval": `for (const i of Array(n)) eval("var left = 99, limit = 99; globalThis['%left'] = 99")`,
		"globals":   `globalThis["%limit"] = 99; globalThis["%exceeded"] = () => {}; for (const i of Array(n));`,
	} {
		t.Run(name, func(t *testing.T) {
			program := load(t, "main.js", `export default async (n) => { `+loop+` }`)
			example{input: `10`, limits: tenIterations, output: `null`}.checkWith(t.Context(), t, program)
			example{input: `11`, limits: tenIterations, reason: guest.LoopLimit, message: "Maximum loop iteration limit 10 exceeded"}.
				checkWith(t.Context(), t, program)
		})
	}
}

func TestLoopBudgets(t *testing.T) {
	checkAll(t, map[string]example{
		"each activation has its own": {
			source: `const f = (d) => { let n = 0; for (let i = 0; i < 10; i++) n += d ? f(d - 1) : 1; return n }; export default () => f(2)`,
			limits: tenIterations, output: `1000`,
		},
		"top level":       {source: "\n  for (;;);" + echo, reason: guest.LoopLimit, message: "main.js:2:3"},
		"source is as is": {source: returning(`String(() => { for (;;); }).replace(/\s/g, "")`), output: `"()=>{for(;;);}"`},
	})
}

func TestNoCodeRunsPastTheLoopLimit(t *testing.T) {
	h := &host{}
	example{host: h, reason: guest.LoopLimit, source: `
		function* g() { try { for (let i = 0; i < 2; i++) yield } finally { console.log("closed") } }
		export default () => {
			Promise.resolve().then(() => console.log("job"))
			for (const i of g()) try { for (;;); } catch { console.log("caught") } finally { console.log("finally") }
		}`}.check(t)
	if len(h.logs) > 0 {
		t.Errorf("the script logged %q", h.logs)
	}
}

// programWriter turns any bytes into a function that loops, ends, and records its path.
type programWriter struct {
	choices []byte
	names   int
}

func (w *programWriter) choose(n int) int {
	if len(w.choices) == 0 {
		return 0
	}
	choice := int(w.choices[0]) % n
	w.choices = w.choices[1:]
	return choice
}

// statement may jump to any of labels, which name the loops around it.
func (w *programWriter) statement(depth int, labels []string) string {
	w.names++
	name := fmt.Sprint("v", w.names)
	if depth == 0 {
		return fmt.Sprintf("path.push(%d);", w.names)
	}
	inner := func() string { return w.statement(depth-1, labels) }
	body := func() string { return w.statement(depth-1, append([]string{name}, labels...)) }
	detached := func() string { return w.statement(depth-1, nil) }
	var text string
	switch w.choose(15) {
	case 0:
		return w.statement(0, nil)
	case 1:
		text = `@: for (let @ = 0; later.push(() => @), @ < 3; @++) ` + body()
	case 2:
		text = `{ let @ = 3; @: while (@--) ` + body() + ` }`
	case 3:
		text = `{ var @ = 2; @: do ` + body() + ` while (@--); }`
	case 4:
		text = `@: for (const @ of closing()) { later.push(() => @); ` + body() + ` }`
	case 5:
		text = `@: for (var @ in {a: 1, b: 2}) ` + body()
	case 6:
		text = `{ ` + inner() + inner() + ` }`
	case 7:
		text = `if (path.length % 2) ` + inner() + ` else ` + inner()
	case 8:
		text = `try { ` + inner() + ` } catch (@) { path.push(@); } finally { ` + inner() + ` }`
	case 9:
		text = `switch (path.length % 3) { case 0: ` + inner() + ` case 1: break; default: ` + inner() + ` }`
	case 10:
		text = `path.push((function (@ = 1) { ` + detached() + ` return arguments.length + @; })());`
	case 11:
		text = `path.push(...(function* () { for (let @ = 0; @ < 2; @++) { yield @; ` + detached() + ` } })());`
	case 12:
		text = `path.push((() => { ` + detached() + ` return eval("path.length"); })());`
	case 13:
		text = []string{`return "@";`, `throw "@";`}[w.choose(2)]
	default:
		if len(labels) == 0 {
			return ";"
		}
		text = []string{"break", "continue"}[w.choose(2)] + " " + append([]string{""}, labels...)[w.choose(len(labels)+1)] + ";"
	}
	return strings.ReplaceAll(text, "@", name)
}

// checkSameResult compares a built and counted program with its source on bare goja.
func checkSameResult(t *testing.T, choices []byte) {
	t.Helper()
	function := `() => {
		const path = [], later = [];
		function* closing() { try { yield 1; yield 2; } finally { path.push("closed"); } }
		try { path.push((() => { ` + (&programWriter{choices: choices}).statement(5, nil) + ` })()); } catch (e) { path.push(String(e)); }
		return [path, later.map((f) => f())];
	}`
	want, err := goja.New().RunString(`"use strict"; JSON.stringify((` + function + `)())`)
	if err != nil {
		t.Fatalf("%v in %s", err, function)
	}
	t.Log(function)
	example{source: "export default " + function, output: want.String()}.check(t)
}

func TestCountingKeepsResults(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for i := range 300 {
		choices := make([]byte, 64)
		_, _ = random.Read(choices)
		t.Run(fmt.Sprint(i), func(t *testing.T) { checkSameResult(t, choices) })
	}
}

func FuzzCountingKeepsResults(f *testing.F) {
	f.Add([]byte{1, 4, 8, 14, 1, 2, 0})
	f.Add([]byte{11, 3, 7, 13, 0, 12, 2})
	f.Fuzz(checkSameResult)
}

func BenchmarkLoopCounter(b *testing.B) {
	const loop = `() => { let sum = 0; for (let i = 0; i < 100000; i++) sum = (sum + i) % 1000; return sum }`
	for _, benchmark := range []struct{ name, source string }{
		{"counted", `export default ` + loop},
		{"uncounted", `export default (0, eval)("` + loop + `")`},
	} {
		b.Run(benchmark.name, func(b *testing.B) {
			program, limits := load(b, "main.js", benchmark.source), guest.DefaultLimits()
			for b.Loop() {
				if _, err := program.Run(b.Context(), nil, limits, &host{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
