//go:build e2e

package e2e

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("Lifecycle", Serial, func() {
	It("deletes a namespace while the manager is down, and leaves nothing of it", func(ctx SpecContext) {
		kubectl := func(ctx SpecContext, args ...string) string {
			GinkgoHelper()
			output, err := cluster.Kubectl(ctx, "", args...)
			Expect(err).NotTo(HaveOccurred())
			return output
		}
		ns := cluster.Namespace(ctx)
		Expect(ns.Apply(ctx,
			harness.Tenant("runner: {replicas: 2, maxReplicas: 3}"),
			harness.Function("add", v1alpha1.LanguageJavaScript, addJavaScript),
			`{apiVersion: davit.dev/v1alpha1, kind: CronExecution, metadata: {name: often}, spec: {
			  schedule: "@every 2s", timeZone: Europe/Berlin, template: {functionRef: {name: add}, input: {a: 1, b: 2}}}}`,
		)).To(Succeed())
		kubectl(ctx, "wait", "-n", ns.Name, "cronexecution/often", "--for=jsonpath={.status.lastSuccessfulTime}", "--timeout=2m")
		kubectl(ctx, "wait", "-n", ns.Name, "pdb/davit-runner", "--for=jsonpath={.status.disruptionsAllowed}=1", "--timeout=2m")
		rights := func() string { return kubectl(ctx, "get", "clusterroles,clusterrolebindings", "-o", "name") }
		Expect(rights()).To(ContainSubstring(ns.Name))

		const system, manager = "--namespace=davit-system", "deployment/davit-manager"
		replicas := kubectl(ctx, "get", system, manager, "-o", "jsonpath={.spec.replicas}")
		DeferCleanup(func(ctx SpecContext) {
			kubectl(ctx, "scale", system, manager, "--replicas="+replicas)
			kubectl(ctx, "rollout", "status", system, manager)
		})
		kubectl(ctx, "scale", system, manager, "--replicas=0")
		Eventually(ctx, func() string { return kubectl(ctx, "get", system, "pods", "-o", "name") }).
			ShouldNot(ContainSubstring("davit-manager"))

		kubectl(ctx, "delete", "namespace", ns.Name, "--timeout=2m")
		Eventually(ctx, rights).ShouldNot(ContainSubstring(ns.Name))
	})
})
