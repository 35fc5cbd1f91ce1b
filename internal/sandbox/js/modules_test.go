package js_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/js"
)

func TestEveryExportCanBeImported(t *testing.T) {
	for module, exports := range js.Exports() {
		t.Run(module, example{
			source: fmt.Sprintf(`import * as linked from %[1]q
				const loaded = await import(%[1]q)
				export default () => Object.keys(loaded).filter((name) => linked[name] && linked[name] === loaded[name]).sort().join()`, module),
			output: `"` + strings.Join(slices.Sorted(slices.Values(exports)), ",") + `"`,
		}.check)
	}
}

func TestDynamicImport(t *testing.T) {
	checkAll(t, map[string]example{
		"computed":    {source: returning(`(await import("mechanics:" + arg)).encode(Uint8Array.of(255))`), input: `"hex"`, output: `"ff"`},
		"unknown":     {source: returning(`import("node:fs").catch((e) => e.message.slice(0, 16))`), output: `"Module not found"`},
		"look-alikes": {source: returning(`({ import: (x) => x }).import("import(") + { import(x) { return x } }.import(1)`), output: `"import(1"`},
	})
}

func TestFormatModules(t *testing.T) {
	example{
		source: `import Link, { URLSearchParams as Query } from "mechanics:url"
			import { escapeAttribute } from "mechanics:html"
			import { compose, parse } from "mechanics:mime"
			const link = new Link("https://a.test/x^y?" + new Query({ a: "é", b: 1 }))
			export default () => [Link === URL, parse(compose({ parts: [{ body: escapeAttribute(link.href) }] })).parts[0].body]`,
		output: `[true,"https://a.test/x%5Ey?a=%C3%A9&amp;b=1"]`,
	}.check(t)
}
