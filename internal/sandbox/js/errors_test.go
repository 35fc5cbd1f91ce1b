package js_test

import (
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestErrorsNameTheirPlace(t *testing.T) {
	for name, test := range map[string]struct{ file, source, want string }{
		"throw":           {"main.js", "export default () => {\n  throw new RangeError('no')\n}", "RangeError: no\n    at main.js:2:9"},
		"first token":     {"main.js", "missing\n" + echo, "ReferenceError: missing is not defined\n    at main.js:1:1"},
		"wide characters": {"my file%.js", "export default () => { 'é😀'.at(); missing }", "ReferenceError: missing is not defined\n    at my file%.js:1:36"},
		"CRLF":            {"main.js", "// a\r\n\r\nexport default () => missing\r\n", "ReferenceError: missing is not defined\n    at main.js:3:22"},
		"TypeScript": {
			"src/app.ts",
			"interface A {\n  a: number\n}\nfunction fail(a: A): never { throw new Error('no') }\nexport default async (a: A) => { await 0; fail(a) }",
			"Error: no\n    at fail (src/app.ts:4:36)\n    at src/app.ts:5:43",
		},
		"after helpers": {
			"main.js", importEndpoint + "\nasync function* g() {\n  throw new Error('no')\n}\nexport default () => g().next()",
			"Error: no\n    at g (main.js:3:9)\n    at main.js:5:26",
		},
		"cause": {
			"main.js", "const inner = () => new Error('inner', {cause: {code: 1}})\nexport default () => { throw new Error('outer', {cause: inner()}) }",
			"Error: outer\n    at main.js:2:30\nCaused by: Error: inner\n    at inner (main.js:1:21)\n    at main.js:2:57\nCaused by: {\"code\":1}",
		},
		"rejected with causes": {
			"main.js", "export default async () => { throw new AggregateError([new TypeError('a'), 'b'], 'all') }",
			"AggregateError: all\n    at main.js:1:36\nCaused by: TypeError: a\n    at main.js:1:56\nCaused by: b",
		},
		"suppressed": {
			"main.js", "export default () => { using r = {[Symbol.dispose]() { throw 'late' }}; throw 'early' }",
			"SuppressedError: An error was suppressed during disposal\n    at main.js:1:22\nCaused by: late\nSuppressed: early",
		},
		"string":  {"main.js", "export default () => { throw 'no' }", "no\n    at main.js:1:24"},
		"object":  {"main.js", "export default () => { throw {code: 1} }", `{"code":1}` + "\n    at main.js:1:24"},
		"hostile": {"main.js", "export default () => { throw Object.create(null) }", "a value that cannot be shown was thrown\n    at main.js:1:24"},
		"huge":    {"main.js", "export default () => { throw 'x'.repeat(1e6) }", strings.Repeat("x", 3069) + "...\n    at main.js:1:24"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := load(t, test.file, test.source).Run(t.Context(), nil, guest.DefaultLimits(), &host{})
			if err == nil || !strings.HasPrefix(err.Error(), test.want) {
				t.Errorf("got %q, want %q", err, test.want)
			}
		})
	}
}

func TestCausesStayShort(t *testing.T) {
	for name, test := range map[string]struct{ setup, ending string }{
		"cycle":        {`const e = new Error("a"); e.cause = new Error("b", {cause: e})`, "Caused by: Error: b\n    at main.js:1:37"},
		"long chain":   {`let e; for (let i = 0; i < 99; i++) e = new Error("x".repeat(9999), {cause: e})`, "\n..."},
		"long message": {`const e = new Error("x".repeat(9999), {cause: "why"})`, "Caused by: why"},
		"getter":       {`const e = Object.defineProperty(new Error("a"), "cause", {get() { throw 1 }})`, "Error: a\n    at main.js:1:33"},
	} {
		_, err := load(t, "main.js", test.setup+"; export default () => { throw e }").Run(t.Context(), nil, guest.DefaultLimits(), &host{})
		if err == nil || !strings.HasSuffix(err.Error(), test.ending) || len(err.Error()) > 4<<10 {
			t.Errorf("%s: got %q, want it to fit and to end in %q", name, err, test.ending)
		}
	}
}

func TestStackPropertyNamesTheUsersLine(t *testing.T) {
	example{source: "\n\n\n\n\n" + returning(`new Error().stack.includes("main.js:6:32")`), output: `true`}.check(t)
}
