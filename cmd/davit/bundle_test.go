package main

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// runBundled calls the Function in a manifest that davit bundle printed.
func runBundled(bundled outcome, name, input string) outcome {
	GinkgoHelper()
	Expect(bundled.Status).To(BeZero())
	return pipe(bundled.Stdout+"---\n{apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {name: e}, "+
		"spec: {functionRef: {name: "+name+"}, input: "+input+"}}", "run", "-f", "-")
}

var _ = Describe("A project", func() {
	BeforeEach(func() {
		Expect(os.Mkdir(filepath.Join(folder, "my lib"), 0o700)).To(Succeed())
		write("My Sum.ts", "import { add } from './my lib/add'\nimport base from './base.json'\nexport default (n: number) => add(n, base)")
		write("my lib/add.ts", "export function add(a: number, b: number) {\n  if (a < 0) throw new Error('negative')\n  return a + b\n}")
		write("base.json", "\xff\xfe4\x000\x00")
	})

	It("runs from a file, from standard input, and as a manifest", func() {
		Expect(davit("run", "My Sum.ts", "--input", "2")).To(printed("42"))
		Expect(pipe("export { default } from './My Sum'", "run", "-", "--language", "javascript", "--input", "2")).To(printed("42"))
		Expect(davit("check", "My Sum.ts")).To(HaveField("Status", 0))
		Expect(runBundled(davit("bundle", "My Sum.ts"), "my-sum", "2")).To(printed("42"))
		Expect(runBundled(davit("bundle", "My Sum.ts", "--minify", "--name", "small"), "small", "2")).To(printed("42"))
	})

	It("has its throws placed in its own files", func() {
		Expect(davit("run", "My Sum.ts", "--input", "-1")).
			To(failedWith(1, `negative\n    at add \(my lib/add.ts:2:20\)\n    at \w+ \(My Sum.ts:3:31\)\n`))
	})

	DescribeTable("has its faults placed in its own files",
		func(file, code, message string) {
			write(file, code)
			for _, command := range []string{"run", "check", "bundle"} {
				Expect(davit(command, "My Sum.ts")).To(And(HaveField("Status", 1), HaveField("Stderr", MatchRegexp(message))))
			}
		},
		Entry("syntax", "my lib/add.ts", "\nexport const add = (;", `my lib/add.ts:2:21: Unexpected`),
		Entry("a regular expression", "my lib/add.ts", "\n\nexport const add = () => /a{2,1}/", `my lib/add.ts:3:26: `),
		Entry("a module of Node", "my lib/add.ts", "export { readFile as add } from 'node:fs'", `my lib/add.ts:1:33: .*no files`),
		Entry("an unknown built-in", "my lib/add.ts", "\nimport add from 'mechanics:add'\nexport { add }", `my lib/add.ts:2:17: Module not found`),
		Entry("no default export", "My Sum.ts", "import './my lib/add'", `My Sum.ts:1:1: Default export`),
	)

	It("runs with zod and date-fns, as the example shows", func() {
		copyExample("npm-project", http.NotFoundHandler())
		Expect(davit("run", "src/main.ts")).To(failedWith(1, `src/main.ts:1:\d+: .*run npm install date-fns`))
		install := exec.Command("npm", "ci", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund")
		install.Dir, install.Stderr = folder, GinkgoWriter
		Expect(install.Run()).To(Succeed())

		const order, promise = `{"email":"ada@example.com","placedOn":"2026-03-05"}`, `{"to":"ada@example.com","arrives":"Tuesday 10 March"}`
		Expect(davit("run", "src/main.ts", "--input", order)).To(printed(promise))
		Expect(davit("run", "src/main.ts", "--input", `{"email":"ada"}`)).
			To(failedWith(1, `(?s)Invalid email address.*at parseOrder \(src/order.ts:13:\d+\)`))
		bundled := davit("bundle", "src/main.ts", "--name", "delivery")
		Expect(bundled.Stdout).To(And(ContainSubstring("source: |\n"), Not(ContainSubstring(filepath.Base(folder)+"/"))))
		Expect(runBundled(bundled, "delivery", order)).To(HaveField("Stdout", MatchJSON(promise)))
	})
})

var _ = Describe("davit bundle", func() {
	It("prints one file as it is, with the names and bindings that were asked for", func() {
		write("a.ts", "export default (): number =>\n  1\n")
		Expect(davit("bundle", "a.ts", "-n", "shop", "--endpoint", "crm", "--endpoint", "primary=billing")).To(printed(`apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: a
  namespace: shop
spec:
  endpoints:
  - name: crm
  - endpointConfigRef:
      name: billing
    name: primary
  language: typescript
  source: |
    export default (): number =>
      1`))
		Expect(davit("bundle", "a.ts", "-o", "json").Stdout).To(MatchJSON(`{"apiVersion":"davit.dev/v1alpha1","kind":"Function",
			"metadata":{"name":"a"},"spec":{"language":"typescript","source":"export default (): number =>\n  1\n"}}`))
	})

	It("refuses what a cluster would, and wrong usage", func() {
		write("a.js", "export default () => 1")
		Expect(davit("bundle", "a.js", "--name", "Not_Valid")).To(failedWith(2, `(?s)change --name.*Not_Valid`))
		Expect(davit("bundle", "a.js", "--endpoint", "a,a")).To(failedWith(2, `spec.endpoints`))
		Expect(davit("bundle", "a.js", "-o", "wide")).To(failedWith(2, `use yaml, json or source`))
		Expect(davit("bundle", "-", "--language", "javascript")).To(failedWith(2, `pass --name`))
		Expect(davit("bundle")).To(failedWith(2, `name one entry file`))
	})

	It("minifies what would not fit, and says what to do with what still does not", func() {
		write("a.js", "// "+strings.Repeat("x", 512<<10)+"\nclass Kept {}\nexport default () => Kept.name")
		Expect(runBundled(davit("bundle", "a.js"), "a", "null")).To(printed(`"Kept"`))

		text := func(size int) string { return "export default () => '" + strings.Repeat("x", size) + "'" }
		write("a.js", text(256<<10))
		Expect(davit("bundle", "a.js")).To(And(HaveField("Status", 0), HaveField("Stderr", ContainSubstring("--server-side"))))
		write("a.js", text(512<<10))
		Expect(davit("bundle", "a.js")).To(failedWith(1, `holds 512 KiB.*-o source.*ConfigMap`))
		Expect(davit("bundle", "a.js", "-o", "source")).To(printed(text(512 << 10)))
	})
})
