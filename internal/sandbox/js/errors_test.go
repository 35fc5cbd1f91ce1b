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
			"Error: no\n    at main.js:3:9",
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

func TestStackPropertyNamesTheUsersLine(t *testing.T) {
	example{source: "\n\n\n\n\n" + returning(`new Error().stack.includes("main.js:6:32")`), output: `true`}.check(t)
}
