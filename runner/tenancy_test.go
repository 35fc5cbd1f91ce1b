package runner_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner"
)

func following(options *runner.Options) { options.FollowTenant = true }

func (c *cluster) tenant(spec v1alpha1.TenantSpec) *v1alpha1.Tenant {
	tenant := &v1alpha1.Tenant{ObjectMeta: metav1.ObjectMeta{Name: c.namespace}, Spec: spec}
	c.create(tenant)
	return tenant
}

func TestARunningRunnerFollowsItsTenantsAllowlist(t *testing.T) {
	c := newCluster(t)
	api := c.deployRelay()
	api.release()
	r := c.startRunner(following)
	denied := r.failedWith(500, "EgressDenied", "not allowlisted")
	c.Expect(r.invoke("relay", "")).To(denied, "the list that it started with has no Tenant behind it")

	tenant := c.tenant(loopbackOnly)
	c.Expect(r.invoke("relay", "")).To(answers(200, `"pong"`), "an added host works at once")
	r.down.Store(true)
	c.Eventually(r.refused.Load).ShouldNot(BeZero())
	c.Expect(r.invoke("relay", "")).To(answers(200, `"pong"`), "and through an outage")
	r.down.Store(false)

	c.patch(tenant, `{"spec":{"egress":{"hosts":["other.example"]}}}`)
	c.Eventually(r.invoke, "30s").WithArguments("relay", "").Should(denied)
}

func TestADrainingRunnerRefusesARemovedHost(t *testing.T) {
	c := newCluster(t)
	tenant, api := c.tenant(loopbackOnly), &upstream{}
	// At this pace, the 100 requests of one call last for 30 s.
	api.Server = httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		api.calls.Add(1)
		time.Sleep(300 * time.Millisecond)
	}))
	defer api.Close()
	c.create(api.config())
	insistent := relay(t, "insistent")
	insistent.Spec.Limits.Timeout = &metav1.Duration{Duration: 50 * time.Second}
	c.deploy(insistent)
	c.settle(script(t, "insistent", `import endpoint from "mechanics:endpoint";
		export default async () => { for (;;) await endpoint("upstream", {}) }`))
	r := c.startRunner(following)
	run := c.submit("insistent", "")
	c.Eventually(api.calls.Load).ShouldNot(BeZero())

	r.shutDown()
	c.remove(tenant)
	c.Expect(c.outcome(run)).To(hasError("EgressDenied", "not allowlisted"))
}

func TestAnExecutionMayArriveJustBeforeTheEditThatAllowsItsHost(t *testing.T) {
	c := newCluster(t)
	c.deployRelay().release()
	r := c.startRunner(following)
	r.afterTenantRead.Store(new(func() { c.tenant(loopbackOnly) }))
	c.Expect(c.outcome(c.submit("relay", ""))).To(hasOutput(`"pong"`))
}

func TestAnExecutionWaitsForARoleThatLags(t *testing.T) {
	c := newCluster(t)
	api := newUpstream(t, false)
	grant := c.withholdSecrets()
	c.create(credential("first"))
	c.create(api.configWithSecret())
	c.deploy(relay(t, "relay"))
	c.startRunner()
	run := c.submit("relay", "")
	phase := func() v1alpha1.ExecutionPhase { return c.status(run).Phase }
	c.Eventually(phase).Should(Equal(v1alpha1.ExecutionRunning))
	c.Consistently(phase, "2500ms", "250ms").Should(Equal(v1alpha1.ExecutionRunning))
	grant()
	c.Expect(c.outcome(run)).To(hasOutput(`"pong"`))
}

func TestASecretThatAnUpstreamRepeatsShowsNowhere(t *testing.T) {
	const value = "open-sesame-4711"
	c := newCluster(t)
	echo := &upstream{Server: httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, "%q", r.Header.Get("Authorization"))
	}))}
	defer echo.Close()
	c.create(credential(value))
	c.create(echo.configWithSecret())
	c.deploy(relay(t, "leak"))
	c.settle(script(t, "leak", `import endpoint from "mechanics:endpoint";
		export default async () => { const { body } = await endpoint("upstream", {}); console.log(body); throw new Error(body) }`))
	r := c.startRunner()

	status := c.outcome(c.submit("leak", ""))
	c.Expect(status).To(hasError("GuestError", "Bearer [redacted]"))
	c.Expect(r.log.String()).To(ContainSubstring("Bearer [redacted]"))
	var events corev1.EventList
	c.Expect(c.client.List(t.Context(), &events)).To(Succeed())
	c.Expect(json.Marshal([]any{status, events, r.log.String()})).NotTo(ContainSubstring(value))
}
