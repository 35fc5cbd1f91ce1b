//go:build e2e

package e2e

import (
	"context"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("Tenancy", Ordered, func() {
	const (
		source     = `import endpoint from "mechanics:endpoint"; export default async () => (await endpoint("api", {})).body.url`
		credential = `
apiVersion: v1
kind: Secret
metadata: {name: api, labels: {davit.dev/credential: "true"}}
stringData: {token: first}`
		// unschedulable keeps a rollout from ever replacing the first pod.
		unschedulable = "runner: {nodeSelector: {davit.dev/e2e: nowhere}}"
	)
	var (
		ns       *harness.Namespace
		upstream *harness.Upstream
		allowed  string
		firstPod string
	)
	call := func(ctx context.Context) v1alpha1.ExecutionStatus { return ns.Execute(ctx, "call", `{}`) }
	sent := func(ctx context.Context) string {
		Expect(call(ctx)).To(harness.CompleteWith(`"/"`))
		requests := upstream.Requests(ctx)
		if len(requests) == 0 {
			return ""
		}
		return requests[len(requests)-1].Headers["authorization"]
	}

	BeforeAll(func(ctx SpecContext) {
		ns = cluster.Namespace(ctx)
		upstream = ns.Upstream(ctx)
		allowed = "egress: {hosts: [" + upstream.Host + "]}"
		Expect(ns.Apply(ctx,
			credential,
			harness.Tenant(allowed),
			harness.EndpointConfig("api", "method: GET", "urlTemplate: http://"+upstream.Host+"/",
				"secretHeaders: [{name: authorization, secretKeyRef: {name: api, key: token}}]"),
			harness.Function("call", v1alpha1.LanguageJavaScript, source, "endpoints: [{name: api}]"),
		)).To(Succeed())
		ns.AwaitReady(ctx, "call")
		Eventually(ctx, sent).Should(Equal("first"))
		firstPod = call(ctx).Runner
	})

	It("uses a rotated Secret within 10 s, with no restart", func(ctx SpecContext) {
		ns.Kubectl(ctx, "patch", "secret/api", "--patch", `{"stringData": {"token": "second"}}`)
		Eventually(ctx, sent).WithTimeout(10 * time.Second).Should(Equal("second"))
		Expect(call(ctx).Runner).To(Equal(firstPod))
	})

	It("gives workers none of the runner's environment", func(ctx SpecContext) {
		// Of each process in the runner's container, this prints whether it has a variable of the pod.
		const survey = `const fs = require("node:fs");
for (const pid of fs.readdirSync("/proc").filter((name) => name > 0 && name != process.pid)) {
  const inherits = /KUBERNETES_|POD_NAME|EXT_EGRESS/.test(fs.readFileSync("/proc/" + pid + "/environ"));
  console.log(pid == 1 ? "runner" : "worker", inherits);
}`
		pod, _, _ := strings.Cut(firstPod, "@")
		image := ns.Kubectl(ctx, "get", "pod/upstream", "--output=jsonpath={.spec.containers[0].image}")
		ns.Kubectl(ctx, "debug", pod, "--profile=restricted", "--target=runner", "--container=survey", "--image="+image,
			"--", "node", "--eval", survey)
		Eventually(ctx, ns.Kubectl).
			WithArguments("get", "pod", pod, "--output=jsonpath={.status.ephemeralContainerStatuses[0].state.terminated.reason}").
			ShouldNot(BeEmpty())
		Expect(ns.Kubectl(ctx, "logs", pod, "--container=survey")).To(MatchRegexp(`^runner true\n(worker false\n)+$`))
	})

	It("gives the compiler no token, in the pod as it was admitted", func(ctx SpecContext) {
		pods := harness.Record[*corev1.Pod](ctx, ns, &corev1.PodList{}, client.MatchingLabels{names.LabelComponent: names.ComponentBuild})
		Expect(ns.Apply(ctx, harness.Function("add", v1alpha1.LanguageAssemblyScript, addAssemblyScript))).To(Succeed())
		ns.AwaitReady(ctx, "add")
		Expect(pods.Objects()).NotTo(BeEmpty())
		for _, pod := range pods.Objects() {
			Expect(pod.Spec.Containers).To(ContainElement(And(
				HaveField("Name", "compile"), HaveField("Env", BeEmpty()),
				HaveField("VolumeMounts", ConsistOf(HaveField("Name", "workspace"), HaveField("Name", "source"))))))
		}
	})

	It("refuses a removed host within 30 s, though the rollout is stuck", func(ctx SpecContext) {
		Expect(ns.Apply(ctx, harness.Tenant("egress: {hosts: [other.example]}", unschedulable))).To(Succeed())
		Eventually(ctx, call).WithTimeout(30 * time.Second).Should(harness.FailWith("EgressDenied", upstream.Host))
		Expect(call(ctx).Runner).To(Equal(firstPod))
	})

	It("lets the old pod reach a host that is added with an Execution", func(ctx SpecContext) {
		Expect(ns.Apply(ctx, harness.Tenant(allowed, unschedulable), harness.Execution("together", "call", `{}`))).To(Succeed())
		Expect(ns.AwaitExecution(ctx, "together")).To(And(harness.CompleteWith(`"/"`), HaveField("Runner", firstPod)))
	})
})
