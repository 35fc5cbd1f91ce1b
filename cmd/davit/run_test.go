package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testguest"
)

const callsEndpoint = `import endpoint from 'mechanics:endpoint'; export default async () => (await endpoint('api')).body`

// upstream answers whether the request held the right credential.
func upstream() string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, `{"authorized":%t}`, r.Header.Get("Authorization") == "sesame")
	}))
	DeferCleanup(server.Close)
	return server.URL
}

var _ = Describe("davit run FILE", func() {
	It("compiles a Go file that exports an HTTP handler", func() {
		write("handler.go", testguest.GoAlga)
		Expect(davit("run", "handler.go")).To(And(HaveField("Status", 0), HaveField("Stdout", ContainSubstring(`"status":200`))))
	})

	It("takes input from the flag, a file or standard input", func() {
		write("my echo.js", "\uFEFFexport default (arg) =>\r\n arg")
		write("in.json", "\xff\xfe[\x001\x00]\x00")
		Expect(davit("run", "my echo.js", "--input", `{"b": null, "a": "<é>"}`)).To(printed(`{"b":null,"a":"<é>"}`))
		Expect(davit("run", "my echo.js", "--input", "@in.json")).To(printed(`[1]`))
		Expect(pipe("2\n", "run", "my echo.js", "--input", "-")).To(printed(`2`))
		Expect(davit("run", "my echo.js")).To(printed(`null`))
	})

	It("takes and gives as much as /invoke does", func() {
		write("echo.js", "export default (arg) => arg")
		large := `"` + strings.Repeat("x", 300<<10) + `"`
		Expect(pipe(large, "run", "echo.js", "--input", "-")).To(printed(large))
		Expect(pipe(strings.Repeat("1", 10<<20+1), "run", "echo.js", "--input", "-")).To(failedWith(2, `limit of 10 MiB`))
	})

	It("runs TypeScript, AssemblyScript and a module", func() {
		Expect(pipe("export default (): number => 7", "run", "-", "--language", "typescript")).To(printed("7"))
		write("echo.ts", testguest.Echo)
		Expect(davit("run", "echo.ts", "--input", `{"a":1}`)).To(printed(`{"a":1}`))
		write("echo.wasm", string(testguest.AssemblyScript(GinkgoT(), testguest.Echo)))
		Expect(davit("run", "echo.wasm", "--input", `{"a":1}`)).To(printed(`{"a":1}`))
	})

	It("shows logs once, on standard error, and lets no text act on the terminal", func() {
		write("a.js", `export default () => { console.error("\x1b[2Jhi"); return "\u009b1m" }`)
		Expect(davit("run", "a.js")).To(Equal(outcome{Stdout: `"\u009b1m"` + "\n", Stderr: `[error] \u001b[2Jhi` + "\n"}))
	})

	DescribeTable("ends with status 1 and the reason",
		func(source, flags, message string) {
			write("a.js", source)
			Expect(davit(append([]string{"run", "a.js"}, strings.Fields(flags)...)...)).To(failedWith(1, message))
		},
		Entry("a syntax error", "\nexport default (;", "", `the build failed:\na.js:2:17: `),
		Entry("a throw", `export default () => { throw new Error("no\x07") }`, "", `GuestError: .*no\\u0007`),
		Entry("a timeout", "export default () => new Array(2 ** 32 - 1).indexOf(1)", "--timeout 200ms", `Timeout: .*200ms`),
		Entry("too much memory", `export default () => "x".repeat(2 ** 29).length`, "--memory 32Mi", `MemoryLimit: .*32 MiB`),
	)
})

var _ = Describe("davit run -f", func() {
	It("runs the samples", func() {
		Expect(davit("run", "-f", samples)).To(printed(`{"sum":5}` + "\n" + `{"hello":"Ada"}`))
	})

	It("calls an endpoint with its Secret, if the host is allowed", func() {
		manifests := fmt.Sprintf(`
{apiVersion: v1, kind: ConfigMap, metadata: {name: src}, data: {main.js: %q}}
---
{apiVersion: v1, kind: Secret, metadata: {name: s, labels: {davit.dev/credential: "true"}}, stringData: {token: sesame}}
---
{apiVersion: davit.dev/v1alpha1, kind: EndpointConfig, metadata: {name: api},
 spec: {method: GET, urlTemplate: %q, secretHeaders: [{name: authorization, secretKeyRef: {name: s, key: token}}]}}
---
{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: f},
 spec: {language: javascript, endpoints: [{name: api}], sourceFrom: {configMapKeyRef: {name: src, key: main.js}}}}
---
{apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {name: e}, spec: {functionRef: {name: f}}}
`, callsEndpoint, upstream())
		write("tenant.yaml", "{apiVersion: davit.dev/v1alpha1, kind: Tenant, metadata: {name: default}, spec: {egress: {hosts: [127.0.0.1]}}}")

		Expect(pipe(manifests, "run", "-f", "-", "-f", "tenant.yaml")).To(printed(`{"authorized":true}`))
		Expect(pipe(manifests, "run", "-f", "-", "--allow-host", "127.0.0.1")).To(printed(`{"authorized":true}`))

		denied := pipe(manifests, "run", "-f", "-", "-o", "json")
		Expect(denied.Status).To(Equal(1))
		Expect(denied.Stderr).To(ContainSubstring("the Execution e failed: EgressDenied"))
		var list v1alpha1.ExecutionList
		Expect(json.Unmarshal([]byte(denied.Stdout), &list)).To(Succeed())
		Expect(list.Items).To(HaveExactElements(HaveField("Status.Error.Reason", "EgressDenied")))

		Expect(pipe(strings.Replace(manifests, "name: src}", "name: other}", 1), "run", "-f", "-")).
			To(failedWith(2, `<stdin>:10: Function f: the ConfigMap default/src is not among the manifests`))
	})
})

var _ = Describe("davit run --job", func() {
	DescribeTable("lets a job call its own endpoints", func(host string) {
		job := fmt.Sprintf(`{"module_source":%q,"arg":null,"config":{"endpoints":{"api":{"method":"get","url_template":%q}}}}`,
			callsEndpoint, strings.Replace(upstream(), "127.0.0.1", host, 1))
		Expect(pipe(job, "run", "--job", "-")).To(printed(`{"authorized":false}`))
	}, Entry("by address", "127.0.0.1"), Entry("as localhost", "localhost"))
})
