package main

import (
	"context"
	"encoding/json"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testenv"
)

func newSite(ctx context.Context, env *testenv.Env) *site {
	GinkgoHelper()
	namespace, err := env.Namespace(ctx)
	Expect(err).NotTo(HaveOccurred())
	return &site{env, namespace}
}

func (s *site) davit(args ...string) outcome {
	GinkgoHelper()
	return davit(append(args, "-n", s.namespace)...)
}

func describeInvoking(env func() *testenv.Env) {
	It("davit invoke gives up on time, and leaves the Execution", func(ctx context.Context) {
		s := newSite(ctx, env())
		s.apply("Function", "idle", "{language: javascript, source: x}")
		Expect(s.davit("invoke", "idel")).To(failedWith(1, `has no Function idel`))
		Expect(s.davit("invoke", "idle", "--timeout", "3s")).To(failedWith(1, `--timeout of 3s has passed\n.*kubectl get execution idle-`))

		waiting := start("", "invoke", "idle", "-n", s.namespace)
		s.await("executions", "{.items[*].kind}", Equal("Execution Execution"))
		s.kubectl("", "delete", "executions,functions", "--all")
		Eventually(waiting).Should(gexec.Exit(1))
		Expect(waiting.Err).To(gbytes.Say("was deleted before it finished"))
	})

	It("kubectl apply -k runs what davit new makes", func(ctx context.Context) {
		s := newSite(ctx, env())
		start("", "manager", "--local")
		languages := []string{"assemblyscript", "javascript", "typescript"}
		for _, language := range languages {
			Expect(s.davit("new", language, "--language", language)).To(HaveField("Status", 0))
			s.kubectl("", "apply", "-k", filepath.Join(folder, language))
		}
		for _, language := range languages {
			Expect(s.davit("invoke", language, "--input", ada)).To(greetedAda)
			s.await("execution/"+language+"-ada", "{.status.output}", Equal(`{"hello":"Ada"}`))
		}
		Expect(s.davit("new", "wasm", "--language", "wasm")).To(HaveField("Status", 0))
		s.kubectl("", "apply", "-k", filepath.Join(folder, "wasm"), "--dry-run=server")

		Expect(completions("invoke", "-n", s.namespace, "")).To(Equal(languages))
		Expect(completions("logs", "-n", s.namespace, "t")).To(HaveExactElements("typescript"))
		Expect(completions("logs", "-n", "kube-s")).To(HaveExactElements("kube-system"))
		Expect(completions("logs", "--context", "")).To(HaveExactElements("envtest"))
	})

	It("davit invoke and davit logs work in local mode", func(ctx context.Context) {
		s := newSite(ctx, env())
		start("", "manager", "--local")
		s.apply("Function", "echo", `{language: javascript, source: "export default (a) => { console.log(a.say); if (a.fail) throw Error('no'); return JSON.stringify(a) }"}`)
		Expect(s.davit("invoke", "fn/echo", "--input", `{"say":"one","b":null}`)).
			To(Equal(outcome{Stdout: `"{\"say\":\"one\",\"b\":null}"` + "\n", Stderr: "[info] one\n"}))

		s.apply("Function", "markup", `{language: javascript, source: "export default (a) => [a]"}`)
		Expect(s.davit("invoke", "markup", "--input", `"<b>&\\u003c"`)).To(printed(`["<b>&\\u003c"]`))
		s.apply("Function", "unbound", "{language: javascript, source: export default () => 1, endpoints: [{name: gone}]}")
		s.await("function/unbound", "{.status.conditions}", ContainSubstring(v1alpha1.ReasonEndpointNotReady))
		Expect(s.davit("invoke", "unbound", "--timeout", "2s")).To(failedWith(1, `^warning: .*EndpointConfig gone does not exist`))

		following := start("", "logs", "echo", "-f", "-n", s.namespace)
		Eventually(following.Out).Should(gbytes.Say(`^echo-\w+: \[info\] one\n`))
		result := s.davit("invoke", "echo", "--input", `{"say":"two","fail":true}`, "-o", "json")
		Expect(result).To(And(HaveField("Status", 1), HaveField("Stderr", ContainSubstring("GuestError"))))
		var execution v1alpha1.Execution
		Expect(json.Unmarshal([]byte(result.Stdout), &execution)).To(Succeed())
		Expect(execution).To(And(HaveField("Kind", "Execution"), HaveField("Status.Error.Reason", "GuestError")))
		Eventually(following.Out).Should(gbytes.Say(`^echo-\w+: \[info\] two\n`))
		Eventually(following.Interrupt()).Should(gexec.Exit(0))
		Expect(s.davit("logs", "echo", "--tail", "1").Stdout).To(Equal(execution.Name + ": [info] two\n"))

		By("needing no right but those to create and watch Executions, in the context's namespace")
		user, err := s.AddUser(envtest.User{Name: "caller"}, nil)
		Expect(err).NotTo(HaveOccurred())
		kubeconfig, err := user.KubeConfig()
		Expect(err).NotTo(HaveOccurred())
		write("caller", strings.Replace(string(kubeconfig), "- context:\n", "- context:\n    namespace: "+s.namespace+"\n", 1))
		Expect(davit("invoke", "echo", "--kubeconfig", "caller")).To(failedWith(1, `cannot create resource "executions"`))
		s.kubectl("", "create", "role", "caller", "--verb=create,watch", "--resource=executions")
		s.kubectl("", "create", "rolebinding", "caller", "--role=caller", "--user=caller")
		Eventually(davit).WithArguments("invoke", "echo", "--kubeconfig", "caller", "--input", "{}").Should(HaveField("Stdout", `"{}"`+"\n"))
	})
}
