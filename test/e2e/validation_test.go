//go:build e2e

package e2e

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("An invalid manifest", Ordered, ContinueOnFailure, func() {
	var ns *harness.Namespace

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
	})

	DescribeTable("is refused at apply, by the field's name",
		func(ctx SpecContext, manifest, field string) {
			Expect(ns.Apply(ctx, manifest)).To(MatchError(ContainSubstring(field)))
		},
		Entry("an unknown language", harness.Function("bad", "cobol", "STOP RUN."), "spec.language"),
		Entry("an inline module", harness.Function("bad", v1alpha1.LanguageWASM, "asm"), "spec.source"),
		Entry("two sources", harness.Function("bad", v1alpha1.LanguageJavaScript, addJavaScript,
			"sourceFrom: {configMapKeyRef: {name: code, key: main.js}}"), "exactly one of source and sourceFrom"),
		Entry("a timeout that is no duration", harness.Function("bad", v1alpha1.LanguageJavaScript, addJavaScript,
			"limits: {timeout: soon}"), "spec.limits.timeout"),
		Entry("a misspelt field", harness.Function("bad", v1alpha1.LanguageJavaScript, addJavaScript,
			"limit: {timeout: 1s}"), `unknown field "spec.limit"`),
		Entry("an Execution of nothing", harness.Execution("bad", `""`, "{}"), "spec.functionRef.name"),
		Entry("a URL with no scheme", harness.EndpointConfig("bad", "method: GET", "urlTemplate: api.example/users"), "spec.urlTemplate"),
		Entry("a URL as an allowed host", harness.Tenant(`egress: {hosts: ["https://api.example"]}`), "spec.egress.hosts[0]"),
	)

	It("cannot change an Execution", func(ctx SpecContext) {
		Expect(ns.Apply(ctx, harness.Execution("fixed", "add", `{"a": 1}`))).To(Succeed())
		Expect(ns.Apply(ctx, harness.Execution("fixed", "add", `{"a": 2}`))).To(MatchError(MatchRegexp(`spec: .*immutable`)))
	})
})
