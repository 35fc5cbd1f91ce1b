package js_test

import (
	"context"
	"math"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestRecursionCannotBeCaught(t *testing.T) {
	for name, source := range map[string]string{
		"function":    `const f = () => { try { f() } catch {} finally { return 1 } }; export default f`,
		"getter":      `const o = { get x() { try { return this.x } catch {} } }; export default () => o.x`,
		"proxy":       `const p = new Proxy({}, { get() { try { return p.x } catch {} } }); export default () => p.x`,
		"async":       `const f = async () => { try { await f() } catch {} }; export default f`,
		"in a job":    `const f = () => f(); export default () => Promise.resolve().then(f).catch(() => 1)`,
		"generator":   `function* g() { try { yield* g() } catch {} }; export default () => [...g()]`,
		"delegation":  `async function* g() { try { yield* g() } catch {} }; export default () => g().next()`,
		"constructor": `class A { constructor() { try { new A() } catch {} } }; export default () => new A()`,
		"eval":        `const f = () => { try { eval("f()") } catch {} }; export default f`,
		"callback":    `const f = () => { try { [1].map(f) } catch {} }; export default f`,
		"top level":   `const f = () => f(); try { f() } catch {}; ` + echo,
		"result":      `const f = () => f(); export default () => ({ toJSON: f })`,
		"thrown":      `const f = () => f(); export default () => { throw { toString: f } }`,
		"console":     `const f = () => f(); export default () => { try { console.log({ toJSON: f }) } catch {} }`,
		"body":        importEndpoint + `const f = () => f(); export default () => endpoint("a", { body: { toJSON: f } }).catch(() => 1)`,
		"after reply": importEndpoint + `const f = () => f(); export default () => endpoint("a").then(f).catch(() => 1)`,
	} {
		t.Run(name, example{source: source, reason: guest.StackLimit, message: "Maximum recursion depth 512 exceeded"}.check)
	}
}

func TestDepthLimits(t *testing.T) {
	const nest = `const f = (n) => n > 1 ? 1 + f(n - 1) : 1; export default (n) => f(n)`
	depth := func(l *guest.Limits) { l.MaxRecursionDepth = 20 }
	stack := func(l *guest.Limits) { l.MaxStackSize = 80 }
	checkAll(t, map[string]example{
		"at the depth":   {source: nest, input: `20`, limits: depth, output: `20`},
		"past the depth": {source: nest, input: `21`, limits: depth, reason: guest.StackLimit, message: "maxRecursionDepth"},
		"with polyfills": {
			source: `export default () => typeof DisposableStack + typeof RegExp`, output: `"functionfunction"`,
			limits: func(l *guest.Limits) { l.MaxRecursionDepth = 1 },
		},
		"at the stack":   {source: nest, input: `20`, limits: stack, output: `20`},
		"past the stack": {source: nest, input: `21`, limits: stack, reason: guest.StackLimit, message: "Maximum stack size 80 exceeded"},
	})
}

func TestTimeout(t *testing.T) {
	endless := func(l *guest.Limits) { l.MaxLoopIterations = math.MaxInt64 }
	for name, source := range map[string]string{
		"loop":          `export default () => { for (;;) try { for (;;); } catch {} finally { continue } }`,
		"top level":     `for (;;); ` + echo,
		"eval":          `export default () => eval("for (;;);")`,
		"promise chain": `const f = () => { Promise.resolve().then(f).catch(f) }; export default f`,
		"await":         `export default async () => { for (;;) await 0 }`,
		"result":        `export default () => ({ get a() { for (;;); } })`,
		"after reply":   importEndpoint + `export default async () => { await endpoint("a"); for (;;); }`,
	} {
		t.Run(name, func(t *testing.T) {
			program := load(t, "main.js", source)
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			defer cancel()
			example{limits: endless, reason: guest.Timeout, message: "Maximum execution time exceeded"}.checkWith(ctx, t, program)
		})
	}
	t.Run("canceled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		example{limits: endless, reason: guest.Canceled}.checkWith(ctx, t, load(t, "main.js", `for (;;); `+echo))
	})
}
