//go:build e2e

package e2e

import (
	"fmt"
	"os"
	"os/exec"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/test/e2e/internal/harness"
)

var _ = Describe("davit logs", func() {
	It("reads every replica, and follows pods that start later", func(ctx SpecContext) {
		ns := cluster.Namespace(ctx)
		davit := func(args ...string) *gexec.Session {
			GinkgoHelper()
			command := exec.Command("../../bin/davit", append(args, "--context", os.Getenv("E2E_CONTEXT"), "-n", ns.Name)...)
			session, err := gexec.Start(command, GinkgoWriter, GinkgoWriter)
			Expect(err).NotTo(HaveOccurred(), "`make test-e2e` builds bin/davit")
			DeferCleanup(func() { session.Kill().Wait() })
			return session
		}
		// call goes to one pod, where the Service would choose.
		call := func(pod, text string) {
			GinkgoHelper()
			path := fmt.Sprintf("/api/v1/namespaces/%s/pods/%s:%d/proxy/invoke/say", ns.Name, pod, names.RunnerPort)
			Eventually(ctx, cluster.Kubectl).WithArguments(text, "create", "--raw", path, "-f", "-").Should(Equal("null"))
		}
		Expect(ns.Apply(ctx, harness.Tenant("runner: {replicas: 2}"),
			harness.Function("say", v1alpha1.LanguageJavaScript, "export default (text) => console.log(text)", "access: Public"),
		)).To(Succeed())
		ns.AwaitReady(ctx, "say")
		pods := ns.AwaitPods(ctx, names.ComponentRunner, 2)
		call(pods[0].Name, `"one"`)
		call(pods[1].Name, `"\u001b[2Jtwo"`)
		Eventually(ctx, func() string { return string(davit("logs", "say", "--prefix").Wait().Out.Contents()) }).
			Should(Equal(fmt.Sprintf("[pod/%s] [info] one\n[pod/%s] [info] \\u001b[2Jtwo\n", pods[0].Name, pods[1].Name)))

		following := davit("logs", "say", "--follow", "--tail", "1")
		Eventually(ctx, following.Out).Should(gbytes.Say(`two\n`))
		ns.Kubectl(ctx, "delete", "pod", pods[0].Name, pods[1].Name)
		ns.AwaitPods(ctx, names.ComponentRunner, 2)
		Eventually(ctx, davit("invoke", "say", "--input", `"three"`)).Should(gexec.Exit(0))
		Eventually(ctx, following.Out).Should(gbytes.Say(`^say-\w+: \[info\] three\n$`))
		Eventually(ctx, following.Interrupt()).Should(gexec.Exit(0))
	})
})
