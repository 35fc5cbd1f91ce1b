package runner_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	. "github.com/onsi/gomega/gstruct"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

const throwsSource = `export default function charge() { console.log("charging"); throw new Error("card 4711") }`

// records returns the log's lines that have a message and a request id.
func (b *logBuffer) records(message, requestID string) (found []map[string]any) {
	for line := range strings.Lines(b.String()) {
		var record map[string]any
		if json.Unmarshal([]byte(line), &record) == nil && record["msg"] == message && record["request_id"] == requestID {
			found = append(found, record)
		}
	}
	return found
}

func loggedFailure(function, reason, text string) OmegaMatcher {
	return ConsistOf(MatchKeys(IgnoreExtras, Keys{"function": Equal(function), "reason": Equal(reason), "text": ContainSubstring(text)}))
}

// failedWith matches a Public Function's failure, whose cause is only in the log.
func (r *replica) failedWith(status int, reason, cause string) OmegaMatcher {
	return And(isProblem(status, reason, "request id"), WithTransform(func(reply) string { return r.log.String() },
		ContainSubstring(strings.ReplaceAll(cause, `"`, `\"`))))
}

func envelopeFor(function, context, path string) string {
	return `{"context":{"tenant_id":"shop","extension_id":"` + function + `"` + context + `},"http":{"method":"GET","path":"` + path + `"}}`
}

func TestOnlyTheOwnerOfAPublicFunctionLearnsWhyACallFailed(t *testing.T) {
	g := NewWithT(t)
	slow := script(t, "slow", `export default () => { for (;;) {} }`).public()
	slow.Spec.Limits = v1alpha1.FunctionLimits{Timeout: &metav1.Duration{Duration: 50 * time.Millisecond}, MaxLoopIterations: 1 << 50}
	s := serve(t, objectsOf(slow, script(t, "throws", throwsSource).public(), relay(t, "relay").public(),
		script(t, "broken", echoSource).public().unbuilt(v1alpha1.FunctionFailed),
		module(t, "fetch", guest.ABIAlga, testguest.AlgaFetch).public(), module(t, "fails", guest.ABIAlga, rawAlga).public()))
	denied := newUpstream(t, false).URL
	for _, test := range []struct {
		function, path, body string
		status               int
		reason, cause        string
	}{
		{"throws", "/invoke/throws", "", 500, "GuestError", "card 4711\n    at charge (main.js:1:"},
		{"throws", "/invoke/throws", "{", 400, "InvalidInput", "unexpected end"},
		{"slow", "/invoke/slow", "", 504, "Timeout", "50ms"},
		{"relay", "/invoke/relay", "", 503, "FunctionNotReady", "EndpointConfig"},
		{"broken", "/invoke/broken", "", 503, "FunctionNotReady", "failed to build"},
		{"fetch", "/invoke/fetch?url=" + denied, "", 500, "EgressDenied", "127.0.0.1"},
		{"fetch", "/v1/execute", envelopeFor("fetch", "", `/","query":{"url":"`+denied+`"},"more":"`), 200, "EgressDenied", "127.0.0.1"},
		{"fetch", "/v1/execute", envelopeFor("fetch", `,"content_hash":"abc"`, "/"), 200, "FunctionNotReady", "sha256:"},
		{"throws", "/v1/execute", envelopeFor("throws", "", "/"), 200, "InvalidInput", "mechanics"},
	} {
		got := s.do("POST", test.path, test.body)
		id := got.Header.Get("X-Request-Id")
		g.Expect(id).To(MatchRegexp(`^[0-9a-f]{32}$`), test.cause)
		g.Expect(got).To(answers(test.status, And(ContainSubstring(test.reason), ContainSubstring(id))))
		g.Expect(got.Body).NotTo(ContainSubstring(strings.Split(test.cause, "\n")[0]))
		g.Expect(s.log.records("call failed", id)).To(loggedFailure(test.function, test.reason, test.cause))
	}
	g.Expect(s.do("POST", "/v1/execute", envelopeFor("fails", "", "/"))).To(hasMember("error", "execute_failed: handler error: 7"))
}

func TestAFailureIsLoggedUnderTheCallersRequestID(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(script(t, "throws", throwsSource), module(t, "fails", guest.ABIAlga, rawAlga)))
	got := s.do("POST", "/invoke/throws", "", "X-Request-Id", "edge-1")
	g.Expect(got).To(And(isProblem(500, "GuestError", "main.js:1:"), hasMember("requestId", "edge-1")))
	g.Expect(s.log.records("call failed", "edge-1")).To(loggedFailure("throws", "GuestError", "card 4711"))
	g.Expect(s.log.records("guest", "edge-1")).To(ConsistOf(HaveKeyWithValue("text", "charging")))

	s.do("POST", "/v1/execute", envelopeFor("fails", `,"request_id":"alga-1"`, "/"), "X-Request-Id", "edge-2")
	g.Expect(s.log.records("call failed", "alga-1")).To(loggedFailure("fails", "GuestError", "handler error: 7"))

	for _, odd := range []string{strings.Repeat("x", 129), "a: [error] forged", "é"} {
		g.Expect(s.do("POST", "/invoke/throws", "", "X-Request-Id", odd)).To(hasMember("requestId", HaveLen(32)))
	}

	began := time.Now()
	for range 50 {
		s.do("POST", "/invoke/throws", "{", "X-Request-Id", "flood")
	}
	g.Expect(len(s.log.records("call failed", "flood"))).To(And(BeNumerically(">=", 10), BeNumerically("<=", 10+time.Since(began).Seconds())))
}

func TestAFailureOverRESTIsLogged(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "throws", throwsSource))
	r := c.startRunner()
	r.token = c.token("davit", may("*", "functions"), may("*", "executions"))
	c.Eventually(r.do).WithArguments("GET", "/functions", "").Should(HaveField("Status", 200))
	got := r.do("POST", "/functions/"+r.do("GET", "/functions", "").array()[0]["id"].(string)+"/execute", "")
	c.Expect(got).To(hasMember("errorMessage", ContainSubstring("card 4711")))
	c.Expect(r.log.records("call failed", got.Header.Get("X-Request-Id"))).To(loggedFailure("throws", "GuestError", "main.js:1:"))
}
