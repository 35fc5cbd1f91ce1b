//go:build e2e

package e2e

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("A JavaScript Function that calls an endpoint", func() {
	const (
		source = `import endpoint from "mechanics:endpoint";

export default async ({ id, a, b }) => {
  const { body: echo } = await endpoint("totals", { urlParams: { id }, body: { sum: a + b } });
  return { url: echo.url, ...JSON.parse(echo.body) };
};`
		credential = `
apiVersion: v1
kind: Secret
metadata: {name: totals, labels: {davit.dev/credential: "true"}}
stringData: {token: open-sesame}`
	)
	var (
		ns       *harness.Namespace
		upstream *harness.Upstream
	)

	BeforeEach(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		upstream = ns.Upstream(ctx)
	})

	callAllowing := func(ctx SpecContext, host string) v1alpha1.ExecutionStatus {
		GinkgoHelper()
		Expect(ns.Apply(ctx,
			harness.Tenant("egress: {hosts: ["+host+"]}"),
			credential,
			harness.EndpointConfig("totals",
				"method: POST",
				"urlTemplate: http://"+upstream.Host+"/totals/{id}",
				"urlParamSpecs: {id: {}}",
				`secretHeaders: [{name: authorization, prefix: "Bearer ", secretKeyRef: {name: totals, key: token}}]`),
			harness.Function("report", v1alpha1.LanguageJavaScript, source, "endpoints: [{name: totals}]"),
			harness.Execution("once", "report", `{"id": "a/b", "a": 2, "b": 3}`),
		)).To(Succeed())
		return ns.AwaitExecution(ctx, "once")
	}

	It("reaches a host that the Tenant lists, with the credential", func(ctx SpecContext) {
		Expect(callAllowing(ctx, upstream.Host)).To(harness.CompleteWith(`{"url": "/totals/a%2Fb", "sum": 5}`))
		Eventually(ctx, upstream.Requests).Should(ConsistOf(And(
			HaveField("Method", "POST"),
			HaveField("Headers", HaveKeyWithValue("authorization", "Bearer open-sesame")),
		)))
	})

	It("fails EgressDenied for any other host, and sends nothing", func(ctx SpecContext) {
		Expect(callAllowing(ctx, "other.example")).To(harness.FailWith("EgressDenied", upstream.Host))
		Expect(upstream.Requests(ctx)).To(BeEmpty())
	})
})
