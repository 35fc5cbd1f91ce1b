package main

import (
	"context"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/testenv"
	"davit.dev/davit/internal/testguest"
)

var _ = Describe("With an API server", Ordered, ContinueOnFailure, func() {
	var env *testenv.Env

	BeforeAll(func() {
		var err error
		env, err = testenv.Start()
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(env.Stop)
	})
	BeforeEach(func() { write("kubeconfig", string(env.KubeConfig)) })

	It("davit manager --local runs an Execution, and ends well on SIGTERM", func(ctx context.Context) {
		manager := start("", "manager", "--local")
		Expect(env.Kubectl(ctx, "", "apply", "-f", samples+"/greet.yaml")).To(ContainSubstring("created"))
		Eventually(env.Kubectl).WithArguments(ctx, "", "get", "execution/greet-ada", "-o", "jsonpath={.status.output}").
			WithPolling(time.Second / 2).Should(Equal(`{"hello":"Ada"}`))
		Eventually(manager.Terminate()).Should(gexec.Exit(0))
	})

	describeLogs(func() *testenv.Env { return env })
	describeInvoking(func() *testenv.Env { return env })

	It("davit build compiles and publishes, and davit runner serves the result", func(ctx context.Context) {
		write("main.ts", testguest.Echo)
		Expect(davit("build", "compile", "--source", "main.ts", "--workspace", folder)).To(HaveField("Status", 0))
		Expect(davit("build", "publish", "--workspace", folder, "--metadata", `{"namespace":"default","name":"built"}`)).
			To(HaveField("Status", 0))
		var built corev1.ConfigMap
		Expect(env.Client.Get(ctx, client.ObjectKey{Namespace: "default", Name: "built"}, &built)).To(Succeed())
		info, err := artifact.Describe(&built)
		Expect(err).NotTo(HaveOccurred())

		const manifests = `
{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: echo}, spec: {language: assemblyscript, source: x}}
---
{apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {name: echo}, spec: {functionRef: {name: echo}, input: {a: 1}}}`
		Expect(env.Kubectl(ctx, "---"+manifests, "apply", "-f", "-")).To(ContainSubstring("created"))
		Expect(env.Kubectl(ctx, "", "patch", "fn/echo", "--subresource=status", "--type=merge", "-p",
			`{"status":{"observedGeneration":1,"phase":"Ready","abi":"handle","artifact":{"configMap":"built","digest":"`+info.Digest+`"}}}`)).
			To(ContainSubstring("patched"))

		GinkgoT().Setenv("POD_NAMESPACE", "default")
		GinkgoT().Setenv("POD_NAME", "runner-0")
		GinkgoT().Setenv("DAVIT_MAX_MEMORY", "plenty")
		Expect(davit("runner")).To(failedWith(2, `DAVIT_MAX_MEMORY must be a size`))
		GinkgoT().Setenv("DAVIT_MAX_MEMORY", "64Mi")
		runner := start("", "runner", "--listen", "127.0.0.1:0", "--shutdown-delay", "0s")
		Eventually(env.Kubectl).WithArguments(ctx, "", "get", "execution/echo", "-o", "jsonpath={.status.output} {.status.runner}").
			WithPolling(time.Second / 2).Should(HavePrefix(`{"a":1} runner-0@`))
		Eventually(runner.Terminate()).Should(gexec.Exit(0))
	})

	describeExamples(func() *testenv.Env { return env })

	// Last, since it leaves the API server full.
	describeOperating(func() *testenv.Env { return env })
})
