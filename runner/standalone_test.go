package runner_test

import (
	"log/slog"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testenv"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/runner"
)

type standalone struct {
	*runner.Standalone
	caller
	log *logBuffer
}

func objectsOf(functions ...built) runner.Objects {
	objects := runner.Objects{Artifacts: map[string][]byte{}}
	for _, function := range functions {
		objects.Functions = append(objects.Functions, *function.Function)
		if stored := function.Status.Artifact; stored != nil {
			objects.Artifacts[stored.Digest] = function.code
		}
	}
	return objects
}

func serve(t *testing.T, objects runner.Objects) standalone {
	t.Helper()
	g, log := NewWithT(t), &logBuffer{}
	alone, err := runner.NewStandalone(runner.StandaloneOptions{Namespace: "shop", Workers: 1, Logger: slog.New(slog.NewJSONHandler(log, nil))})
	g.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(alone.Close)
	g.Expect(alone.Load(objects)).To(Succeed())
	server := httptest.NewServer(alone)
	t.Cleanup(server.Close)
	return standalone{Standalone: alone, caller: caller{t: t, url: server.URL}, log: log}
}

func (s standalone) run(run *v1alpha1.Execution) v1alpha1.ExecutionStatus {
	s.t.Helper()
	s.Execute(s.t.Context(), run)
	NewWithT(s.t).Expect(testenv.CheckConditions(run.Generation, run.Status.CommonStatus)).To(Succeed())
	return run.Status
}

func TestExecuteGivesEachOutcomeItsStatus(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(
		script(t, "echo", echoSource),
		script(t, "loud", `export default () => { console.warn("careful"); throw new Error("é".repeat(9000)) }`),
		script(t, "big", `export default () => "x".repeat(300000)`),
		script(t, "broken", echoSource).unbuilt(v1alpha1.FunctionFailed),
	))
	g.Expect(s.run(execution("echo", `{"b":null, "a":1}`))).To(hasOutput(`{"b":null,"a":1}`))
	g.Expect(s.run(execution("echo", `{`))).To(hasError("InvalidInput", "JSON"))
	g.Expect(s.run(execution("echo", `"`+strings.Repeat("x", 256<<10)+`"`))).To(hasError("InvalidInput", "256 KiB"))
	g.Expect(s.run(execution("big", ""))).To(hasError("OutputTooLarge", "256 KiB"))
	g.Expect(s.run(execution("broken", ""))).To(hasError("FunctionNotReady", "failed to build"))
	g.Expect(s.run(execution("absent", ""))).To(hasError("FunctionNotReady", "does not exist"))

	loud := s.run(execution("loud", ""))
	g.Expect(loud).To(hasError("GuestError", "éé"))
	g.Expect(len(loud.Error.Message)).To(BeNumerically("<", 4200))
	g.Expect(loud.Logs).To(Equal([]v1alpha1.LogLine{{Level: "warn", Message: "careful"}}))

	asHTTP := execution("echo", "")
	asHTTP.Spec.HTTP = &v1alpha1.HTTPRequest{}
	g.Expect(s.run(asHTTP)).To(hasError("InvalidInput", "not an HTTP request"))
}

func TestExecutionsOfAnAlgaGuestAreHTTPExchanges(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(module(t, "hook", guest.ABIAlga, testguest.AlgaEcho)))
	g.Expect(s.run(execution("hook", `{"a":1}`)).Output.Raw).To(MatchJSON(`{"status":200,"body_b64":"eyJhIjoxfQ==","headers":{
		"content-type":"application/octet-stream","x-method":"POST","x-path":"/","x-tenant":"shop",
		"x-header-content-type":"application/json"}}`))

	put := execution("hook", "")
	put.Spec.HTTP = &v1alpha1.HTTPRequest{Method: "put", Path: "/x", Query: map[string]string{"q": "1"}, Body: "hi"}
	g.Expect(s.run(put).Output.Raw).To(MatchJSON(`{"status":200,"body_b64":"aGk=","headers":{
		"content-type":"application/octet-stream","x-method":"PUT","x-path":"/x","x-tenant":"shop","x-query-q":"1"}}`))
}

func TestLoadReplacesEverything(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(script(t, "a", `export default () => 1`), script(t, "b", echoSource)))
	g.Expect(s.invoke("a", "")).To(answers(200, "1"))

	next := objectsOf(script(t, "a", `export default () => 2`))
	next.Tenant.Egress.Hosts = []string{"https://not a host"}
	g.Expect(s.Load(next)).To(MatchError(ContainSubstring("invalid egress host")))
	g.Expect(s.invoke("a", "")).To(answers(200, "1"))

	next.Tenant = v1alpha1.TenantSpec{}
	g.Expect(s.Load(next)).To(Succeed())
	g.Expect(s.invoke("a", "")).To(answers(200, "2"))
	g.Expect(s.invoke("b", "")).To(isProblem(404, "NotFound", `"b"`))
}

func TestEndpointsNeedTheirConfigTheirHostAndALabelledSecret(t *testing.T) {
	g := NewWithT(t)
	api := newUpstream(t, false)
	objects := objectsOf(relay(t, "relay"))
	s := serve(t, objects)
	g.Expect(s.invoke("relay", "")).To(isProblem(503, "FunctionNotReady", `EndpointConfig "upstream" does not exist`))

	objects.EndpointConfigs = []v1alpha1.EndpointConfig{*api.configWithSecret()}
	objects.Secrets = []corev1.Secret{*credential("hunter2")}
	g.Expect(s.Load(objects)).To(Succeed())
	g.Expect(s.invoke("relay", "")).To(isProblem(500, "EgressDenied", "127.0.0.1"))

	objects.Tenant = loopbackOnly
	g.Expect(s.Load(objects)).To(Succeed())
	g.Expect(s.invoke("relay", "")).To(answers(200, `"pong"`))
	g.Expect(api.authorization.Load()).To(Equal("Bearer hunter2"))

	objects.Secrets[0].Labels = nil
	g.Expect(s.Load(objects)).To(Succeed())
	g.Expect(s.invoke("relay", "")).To(isProblem(500, "GuestError", "davit.dev/credential=true"))
	g.Expect(api.calls.Load()).To(BeEquivalentTo(1))
}

func TestTheTenantCapsAFunctionsLimits(t *testing.T) {
	objects := objectsOf(relay(t, "relay"))
	objects.EndpointConfigs = []v1alpha1.EndpointConfig{*newUpstream(t, true).config()}
	objects.Tenant = loopbackOnly
	objects.Tenant.Limits.MaxTimeout = &metav1.Duration{Duration: 50 * time.Millisecond}
	NewWithT(t).Expect(serve(t, objects).invoke("relay", "")).To(isProblem(504, "Timeout", "50ms"))
}

func TestValidateEndpointConfigNamesTheField(t *testing.T) {
	g := NewWithT(t)
	spec := &v1alpha1.EndpointConfigSpec{Method: "GET", URLTemplate: "https://api.example.com/{id}"}
	g.Expect(runner.ValidateEndpointConfig(spec)).To(MatchError(ContainSubstring("urlParamSpecs")))
	spec.URLParamSpecs = map[string]v1alpha1.URLParamSpec{"id": {}}
	g.Expect(runner.ValidateEndpointConfig(spec)).To(Succeed())
}
