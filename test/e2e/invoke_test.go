//go:build e2e

package e2e

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("/invoke", Ordered, ContinueOnFailure, func() {
	const (
		terms   = `{"a": 2, "b": 3}`
		callers = `
apiVersion: v1
kind: ServiceAccount
metadata: {name: caller}
---
apiVersion: v1
kind: ServiceAccount
metadata: {name: stranger}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: {name: caller}
rules: [{apiGroups: [davit.dev], resources: [functions/invoke], resourceNames: [add], verbs: [create]}]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: {name: caller}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: caller}
subjects: [{kind: ServiceAccount, name: caller, namespace: $NAMESPACE}]`
	)
	var (
		ns     *harness.Namespace
		invoke string
	)

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		Expect(ns.Apply(ctx, callers,
			harness.Function("add", v1alpha1.LanguageJavaScript, addJavaScript),
			harness.Function("other", v1alpha1.LanguageJavaScript, addJavaScript),
			harness.Function("webhook", v1alpha1.LanguageJavaScript, addJavaScript, "access: Public"),
		)).To(Succeed())
		for _, function := range []string{"add", "other", "webhook"} {
			Expect(ns.AwaitReady(ctx, function).URL).To(Equal("http://davit-runner." + ns.Name + ".svc/invoke/" + function))
		}
		invoke = ns.ForwardRunner(ctx) + "/invoke/"
	})

	It("answers a caller who has the right, and creates no Execution", func(ctx SpecContext) {
		response := harness.Post(ctx, invoke+"add", ns.Token(ctx, "caller", names.TokenAudience), terms)
		Expect(response).To(And(HaveHTTPStatus(http.StatusOK), HaveHTTPBody(MatchJSON(`{"sum": 5}`))))
		Expect(ns.Names(ctx, "executions")).To(BeEmpty())
	})

	It("asks for a token unless the Function is public", func(ctx SpecContext) {
		Expect(harness.Post(ctx, invoke+"add", "", terms)).To(HaveHTTPStatus(http.StatusUnauthorized))
		Expect(harness.Post(ctx, invoke+"webhook", "", terms)).To(HaveHTTPBody(MatchJSON(`{"sum": 5}`)))
	})

	DescribeTable("refuses",
		func(ctx SpecContext, function, account, audience string, status int) {
			response := harness.Post(ctx, invoke+function, ns.Token(ctx, account, audience), terms)
			Expect(response).To(And(HaveHTTPStatus(status), HaveHTTPHeaderWithValue("Content-Type", "application/problem+json")))
		},
		Entry("a token for another audience", "add", "caller", "elsewhere", http.StatusUnauthorized),
		Entry("an account with no right", "add", "stranger", names.TokenAudience, http.StatusForbidden),
		Entry("a right to another Function", "other", "caller", names.TokenAudience, http.StatusForbidden),
	)
})
