package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
	"sigs.k8s.io/yaml"
)

// object returns a document of two lines, the first of which is its separator.
func object(kind, name, spec string) string {
	return fmt.Sprintf("---\n{apiVersion: davit.dev/v1alpha1, kind: %s, metadata: {name: %s}, spec: {%s}}\n", kind, name, spec)
}

var _ = Describe("davit check", func() {
	const (
		script  = "language: javascript, source: export default () => 1, "
		api     = "method: GET, urlTemplate: 'https://api.example.com/', secretHeaders: [{name: a, secretKeyRef: {name: s, key: token}}]"
		secret  = "---\n{apiVersion: v1, kind: Secret, metadata: {name: s, labels: {davit.dev/credential: 'true'}}, stringData: {token: x}}\n"
		code    = "---\n{apiVersion: v1, kind: ConfigMap, metadata: {name: src}, data: {main.js: export default () => 1}}\n"
		pulled  = "language: wasm, sourceFrom: {oci: {reference: reg.example/a:1}}"
		broken  = "apiVersion: davit.dev/v1alpha1\nkind: Function\nmetadata: {name: f}\nspec:\n  language: javascript\n  source: |\n    // fine\n    export default (;\n"
		noFault = "no faults in "
	)

	It("passes the samples", func() {
		Expect(davit("check", "-R", "-f", samples)).To(And(HaveField("Status", 0), HaveField("Stdout", HavePrefix(noFault))))
	})

	It("reports every fault of every file in one pass, each at its line", func() {
		write("a b.yaml", broken+"  acess: Public\n  limits:\n    timeout: soon\n"+object("Execution", "e", "functionRef: {name: f}"))
		write("c.yaml", "a: [")
		write("d.ts", "\nexport default (;")
		result := davit("check", "-f", ".", "d.ts", "-f", "gone.yaml")
		Expect(result.Status).To(Equal(2))
		Expect(strings.Split(result.Stderr, "\n")).To(HaveExactElements(
			HavePrefix("cannot read gone.yaml"),
			HavePrefix("a b.yaml:8:21: Function f: the build failed: "),
			HavePrefix(`a b.yaml:9: Function f: unknown field "spec.acess"`),
			HavePrefix("a b.yaml:11: Function f: spec.limits.timeout"),
			HavePrefix("c.yaml:1: invalid YAML"),
			HavePrefix("d.ts:2:17: "),
			"error: found 6 faults", ""))
	})

	It("ends with status 1 if only a build fails, and prints faults for programs", func() {
		result := pipe(broken, "check", "-f", "-", "-o", "json")
		Expect(result.Status).To(Equal(1))
		var report struct{ Faults []map[string]any }
		Expect(json.Unmarshal([]byte(result.Stdout), &report)).To(Succeed())
		Expect(report.Faults).To(HaveExactElements(And(
			HaveKeyWithValue("file", "<stdin>"), HaveKeyWithValue("line", 8.0), HaveKeyWithValue("column", 21.0))))
		Expect(yaml.YAMLToJSON([]byte(pipe(broken, "check", "-f", "-", "-o", "yaml").Stdout))).To(MatchJSON(result.Stdout))
		Expect(pipe(object("Function", "f", script), "check", "-f", "-", "-o", "yaml")).To(printed("faults: []"))
	})

	It("fails on manifests that are empty, as after a failed command", func() {
		Expect(pipe("# nothing\n", "check", "-f", "-")).To(failedWith(2, `hold no object;`))
		Expect(pipe("{apiVersion: v1, kind: Service}", "check", "-f", "-")).To(And(HaveField("Status", 0), HaveField("Stderr", HavePrefix("warning: "))))
	})

	DescribeTable("fails on what the files show will not be Ready",
		func(manifests, message string) {
			Expect(pipe(manifests, "check", "-f", "-")).To(failedWith(2, `^<stdin>:2: `+message+`.*\nerror: found 1 fault\n$`))
		},
		Entry("a limit", object("Function", "f", script+"limits: {memory: 1Gi}")+object("Tenant", "default", ""), `Function f: limits.memory is 1Gi`),
		Entry("a runner's size", object("Tenant", "default", "runner: {resources: {requests: {memory: 3Gi}, limits: {memory: 1Gi}}}"), `.*request of 3Gi is above`),
		Entry("a registry", object("Function", "f", pulled)+object("Tenant", "default", ""), `Function f: the registry reg.example is not allowed`),
		Entry("a ConfigMap's key", object("Function", "f", "language: javascript, sourceFrom: {configMapKeyRef: {name: src, key: x}}")+code, `.*no key "x"`),
		Entry("a Secret's label", object("EndpointConfig", "api", api)+strings.Replace(secret, "'true'", "'no'", 1), `.*lacks the label`),
		Entry("a Secret's key", object("EndpointConfig", "api", api)+strings.Replace(secret, "token", "tokn", 1), `.*no key token`),
		Entry("a URL", object("EndpointConfig", "api", "method: GET, urlTemplate: 'https://a:b/'"), `EndpointConfig api: spec.urlTemplate`),
		Entry("a time zone", object("CronExecution", "c", "schedule: '@daily', timeZone: Mars/Base, template: {functionRef: {name: f}}")+
			object("Function", "f", script), `CronExecution c: timeZone`),
		Entry("an input", object("Execution", "e", "functionRef: {name: f}, inputJSON: '{'")+object("Function", "f", script), `.*inputJSON is not JSON`),
	)

	DescribeTable("only warns of what a cluster may accept",
		func(manifests, message string) {
			Expect(pipe(manifests, "check", "-f", "-", "-n", "shop")).To(And(HaveField("Status", 0),
				HaveField("Stdout", HavePrefix(noFault)), HaveField("Stderr", MatchRegexp(`^<stdin>:2: warning: .*`+message+`.*\n$`))))
			Expect(pipe(manifests, "check", "-f", "-", "--warnings-as-errors")).To(failedWith(2, `found 1 fault`))
		},
		Entry("an EndpointConfig", object("Function", "f", script+"endpoints: [{name: api}]"), `EndpointConfig shop/api is not among`),
		Entry("a Secret", object("EndpointConfig", "api", api), `Secret shop/s is not among`),
		Entry("a Tenant's limit", object("Function", "f", script+"limits: {timeout: 2m}"), `without a Tenant allows 1m0s`),
		Entry("a Tenant's registry", object("Function", "f", pulled), `not checked`),
		Entry("a generated name", strings.Replace(object("Function", "f", script), "name:", "generateName:", 1), `kubectl create`),
		Entry("a repeated key", object("Function", "f", script+"access: Public, access: Public"), `kubectl keeps the last value`),
		Entry("server-side apply", object("Function", "f", `language: javascript, source: "export default () => 1 //`+strings.Repeat("x", 256<<10)+`"`), `--server-side`),
	)
})

var _ = Describe("Files as people save them", func() {
	const manifests = "---\n# nothing\n---\napiVersion: v1\nkind: Service\n---\napiVersion: v1\nkind: List\nitems:\n" +
		"- apiVersion: davit.dev/v1alpha1\n  kind: Function\n  metadata: {name: f}\n  spec:\n    language: javascript\n" +
		"    source: |\n      export default (name) => `é\n      ${name}`\n" +
		"- {apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {name: e}, spec: {functionRef: {name: f}, input: 日本🚤}}\n---\n"

	DescribeTable("give the same result",
		func(save func(string) string) {
			const want = `"é\n日本🚤"`
			Expect(os.MkdirAll(filepath.Join(folder, "my work", "sub folder"), 0o700)).To(Succeed())
			write("my work/sub folder/all of it.yaml", save(manifests))
			write("my work/the code.js", save("export default (name) => `é\n${name}`\n"))
			write("my work/the input.json", save("\n\"日本🚤\"\n"))
			Expect(davit("run", "-R", "-f", "my work")).To(printed(want))
			Expect(davit("run", "my work/the code.js", "--input", "@my work/the input.json")).To(printed(want))
		},
		Entry("with a byte-order mark and CRLF", func(text string) string { return "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n") }),
		Entry("in UTF-16", func(text string) string {
			encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
			Expect(err).NotTo(HaveOccurred())
			return encoded
		}),
	)
})
