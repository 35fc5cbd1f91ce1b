package runner_test

import (
	"context"
	"net"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/rest"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner"
)

func TestCallersNeedATokenAndTheRightToInvoke(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "echo", echoSource))
	c.deploy(script(t, "other", echoSource))
	c.deploy(script(t, "hook", echoSource).public())
	r := c.startRunner()
	as := func(token string) caller { return caller{t: t, url: r.url, token: token} }

	c.Expect(r.invoke("hook", "1")).To(answers(200, "1"))
	c.Expect(r.invoke("echo", "1")).To(isProblem(401, "Unauthorized", "--audience davit"))
	c.Expect(r.invoke("absent", "1")).To(isProblem(401, "Unauthorized", "required"))
	c.Expect(r.do("POST", "/v1/execute", `{"context":{"tenant_id":"x","extension_id":"echo"},"http":{"method":"GET","path":"/"}}`)).
		To(isProblem(401, "Unauthorized", "required"))
	c.Expect(as("nonsense").invoke("echo", "1")).To(isProblem(401, "Unauthorized", "invalid"))
	c.Expect(as(c.token("elsewhere", may("create", "functions/invoke"))).invoke("echo", "1")).To(isProblem(401, "Unauthorized", "audience"))
	c.Expect(as(c.token("davit", may("create", "functions"))).invoke("echo", "1")).To(isProblem(403, "Forbidden", "create functions/invoke"))

	narrow := as(c.token("davit", may("create", "functions/invoke", "echo")))
	c.Eventually(narrow.invoke).WithArguments("echo", "1").Should(answers(200, "1"))
	c.Expect(narrow.invoke("other", "1")).To(isProblem(403, "Forbidden", "system:serviceaccount:"))

	broad := as(c.token("davit", may("create", "functions/invoke")))
	c.Eventually(broad.invoke).WithArguments("absent", "1").Should(isProblem(404, "NotFound", "absent"))
	reviews, reads := r.reviews.Load(), r.functionReads.Load()
	for range 20 {
		c.Expect(broad.invoke("echo", "1")).To(answers(200, "1"))
	}
	c.Expect(r.reviews.Load()-reviews).To(BeNumerically("<=", 4), "answers are cached")
	c.Expect(r.functionReads.Load()).To(Equal(reads))

	unseen := as(c.token("davit", may("create", "functions/invoke")))
	r.down.Store(true)
	c.Expect(unseen.invoke("echo", "1")).To(isProblem(503, "Unavailable", "did not review"))
	c.Expect(r.invoke("hook", "1")).To(answers(200, "1"))
}

func TestACallSeesWhatTheCacheHasNotYet(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "building", echoSource).public().unbuilt(v1alpha1.FunctionCompiling))
	r := c.startRunner()
	defer r.holdFunctionCache()()

	c.deploy(script(t, "new", echoSource).public())
	c.settle(script(t, "building", echoSource))
	c.Expect(r.invoke("new", "1")).To(answers(200, "1"))
	c.Expect(r.invoke("building", "2")).To(answers(200, "2"))
}

func TestEditsAndDeletionsReachCallers(t *testing.T) {
	c := newCluster(t)
	function := script(t, "version", `export default () => 1`).public()
	c.deploy(function)
	r := c.startRunner()
	c.Expect(r.invoke("version", "")).To(answers(200, "1"))

	c.patch(function.Function, `{"spec":{"source":"// edited"}}`)
	c.Consistently(r.invoke).WithArguments("version", "").Should(answers(200, "1"), "the old code serves during the build")
	r.down.Store(true)
	c.Expect(r.invoke("version", "")).To(answers(200, "1"), "and during an outage")
	r.down.Store(false)
	c.settle(script(t, "version", `export default () => 2`))
	c.Eventually(r.invoke).WithArguments("version", "").Should(answers(200, "2"))
	c.remove(function.Function)
	c.Eventually(r.invoke).WithArguments("version", "").Should(HaveField("Status", 401))
}

func TestSecretsRotateAndFailClosed(t *testing.T) {
	c := newCluster(t)
	api, secret := newUpstream(t, false), credential("first")
	c.create(secret)
	c.create(api.configWithSecret())
	c.deploy(relay(t, "relay").public())
	r := c.startRunner()
	sent := func() any {
		c.Expect(r.invoke("relay", "")).To(answers(200, `"pong"`))
		return api.authorization.Load()
	}
	c.Expect(sent()).To(Equal("Bearer first"))
	c.patch(secret, `{"stringData":{"token":"second"}}`)
	c.Eventually(sent, "10s").Should(Equal("Bearer second"))

	closed := r.failedWith(500, "GuestError", `no Secret "key"`)
	c.patch(secret, `{"metadata":{"labels":null}}`)
	c.Eventually(r.invoke).WithArguments("relay", "").Should(closed)
	c.patch(secret, `{"metadata":{"labels":{"davit.dev/credential":"true"}}}`)
	c.Eventually(r.invoke).WithArguments("relay", "").Should(answers(200, `"pong"`))
	c.remove(secret)
	c.Eventually(r.invoke).WithArguments("relay", "").Should(closed)
	calls := api.calls.Load()
	c.Expect(r.invoke("relay", "")).To(closed)
	c.Expect(api.calls.Load()).To(Equal(calls), "nothing is sent without the credential")
}

// withholdSecrets gives runners a Role that names the Secret "key" only after grant.
func (c *cluster) withholdSecrets() (grant func()) {
	c.runnerUser = "runner"
	named := metav1.ObjectMeta{Name: c.runnerUser}
	role := &rbacv1.Role{ObjectMeta: named, Rules: []rbacv1.PolicyRule{
		may("*", "*"), {APIGroups: []string{""}, Verbs: []string{"get"}, Resources: []string{"configmaps"}},
	}}
	c.create(role)
	c.create(&rbacv1.RoleBinding{
		ObjectMeta: named, RoleRef: rbacv1.RoleRef{Kind: "Role", Name: role.Name}, Subjects: []rbacv1.Subject{{Kind: "User", Name: c.runnerUser}},
	})
	return func() {
		role.Rules = append(role.Rules, rbacv1.PolicyRule{
			APIGroups: []string{""}, Verbs: []string{"get"}, Resources: []string{"secrets"}, ResourceNames: []string{"key"},
		})
		c.Expect(c.client.Update(c.t.Context(), role)).To(Succeed())
	}
}

func TestASecretThatTheRoleDoesNotNameIsMissing(t *testing.T) {
	c := newCluster(t)
	grant := c.withholdSecrets()
	c.create(credential("first"))
	c.create(newUpstream(t, false).configWithSecret())
	c.deploy(relay(t, "relay").public())
	r := c.startRunner()
	c.Expect(r.invoke("relay", "")).To(r.failedWith(500, "GuestError", `no Secret "key"`))

	grant()
	c.Eventually(r.invoke).WithArguments("relay", "").Should(answers(200, `"pong"`))
}

func TestShutdownFinishesWhatBeganAndClaimsNoMore(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	r := c.startRunner(func(options *runner.Options) { options.ShutdownDelay = 3 * time.Second })
	c.Expect(r.do("GET", "/readyz", "").Status).To(Equal(200))
	claimed, called := c.submit("relay", ""), make(chan reply, 1)
	go func() { called <- r.invoke("relay", "") }()
	c.Eventually(api.calls.Load).Should(BeEquivalentTo(2))

	r.shutDown()
	c.Expect(r.do("GET", "/readyz", "")).To(isProblem(503, "Unavailable", "shutting down"))
	late := c.submit("relay", "")
	c.Eventually(r.do).WithArguments("GET", "/healthz", "").Should(HaveField("Status", 0), "the listener closes")
	api.release()
	c.Expect(r.wait()).To(Succeed())
	c.Expect(<-called).To(answers(200, `"pong"`))
	c.Expect(c.status(claimed)).To(hasOutput(`"pong"`))
	c.Expect(c.status(late).Phase).To(Equal(v1alpha1.ExecutionPending))
}

func TestShutdownListensOnWhileCallsKeepComing(t *testing.T) {
	const delay = 3 * time.Second
	c := newCluster(t)
	c.deploy(script(t, "echo", echoSource).public())
	r := c.startRunner(func(options *runner.Options) { options.ShutdownDelay = delay })
	c.Expect(r.invoke("echo", "1")).To(answers(200, "1"))
	r.shutDown()
	c.Consistently(r.invoke, 3*delay/2, delay/30).WithArguments("echo", "1").Should(answers(200, "1"))
	c.Eventually(r.invoke).WithArguments("echo", "1").Should(HaveField("Status", 0), "but not for ever")
}

func TestRunEndsWhileItWaitsForTheAPIServer(t *testing.T) {
	g := NewWithT(t)
	silent := newUpstream(t, true)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	g.Expect(err).NotTo(HaveOccurred())
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() {
		ended <- runner.Run(ctx, &rest.Config{Host: silent.URL}, runner.Options{Namespace: "shop", Name: "pod", Listener: listener, Workers: 1})
	}()
	g.Eventually(silent.calls.Load).ShouldNot(BeZero())
	cancel()
	g.Eventually(ended).Should(Receive(BeNil()))
	g.Expect(listener.Close()).To(MatchError(net.ErrClosed))
}
