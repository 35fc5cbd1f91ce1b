package runner_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/testenv"
)

const (
	traceID     = "0af7651916cd43dd8448eb211c80319c"
	parentID    = "b7ad6b7169203331"
	traceParent = "00-" + traceID + "-" + parentID + "-01"
)

func collect(t *testing.T) *testenv.Collector {
	collector := testenv.NewCollector()
	t.Cleanup(collector.Close)
	t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", collector.URL)
	t.Setenv("OTEL_BSP_SCHEDULE_DELAY", "10")
	return collector
}

// serveRelay serves a Function whose request has "hush" in its path, query and header.
func serveRelay(t *testing.T, status int, tenant v1alpha1.TenantSpec) (standalone, <-chan http.Header) {
	received := make(chan http.Header, 8)
	api := &upstream{Server: httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		received <- r.Header
		w.WriteHeader(status)
	}))}
	t.Cleanup(api.Close)
	config := api.configWithSecret()
	config.Spec.URLTemplate += "/hush"
	config.Spec.QuerySpecs = []v1alpha1.QuerySpec{{Type: "const", Key: "key", Value: new("hush")}}
	function := script(t, "relay", `console.log("hush");`+relaySource)
	function.Spec.Endpoints = []v1alpha1.EndpointBinding{{Name: "upstream"}}
	objects := objectsOf(function, script(t, "throws", `export default () => { throw new Error("hush") }`))
	objects.EndpointConfigs, objects.Secrets = []v1alpha1.EndpointConfig{*config}, []corev1.Secret{*credential("hush")}
	objects.Tenant = tenant
	return serve(t, objects), received
}

func has(key, value string) OmegaMatcher {
	return HaveField("Attributes", HaveKeyWithValue(key, value))
}

var isDiscreet = HaveEach(HaveField("Upload", Not(ContainSubstring("hush"))))

func TestATraceRunsFromTheCallerToTheUpstream(t *testing.T) {
	g, collector := NewWithT(t), collect(t)
	collector.Refusals.Store(1)
	t.Setenv("OTEL_EXPORTER_OTLP_HEADERS", "x-key=a%20b")
	t.Setenv("OTEL_RESOURCE_ATTRIBUTES", "region=north,k8s.namespace.name=elsewhere")
	s, received := serveRelay(t, 200, loopbackOnly)
	g.Expect(s.do("POST", "/invoke/relay?hush", `"hush"`, "Traceparent", traceParent).Status).To(Equal(200))

	g.Eventually(collector.Spans).Should(HaveLen(2))
	request, call := collector.Spans()[0], collector.Spans()[1]
	g.Expect(call).To(And(HaveField("Name", "call relay"), HaveField("Kind", "SPAN_KIND_SERVER"), HaveField("Parent", parentID),
		has("davit.function", "relay"), has("service.name", "davit-runner"), has("k8s.namespace.name", "shop"), has("region", "north")))
	g.Expect(request).To(And(HaveField("Name", "GET"), HaveField("Kind", "SPAN_KIND_CLIENT"), HaveField("Parent", call.ID),
		has("server.address", "127.0.0.1"), has("http.response.status_code", "200")))
	g.Expect(collector.Spans()).To(And(isDiscreet, HaveEach(And(HaveField("Trace", traceID), HaveField("Failed", false)))))
	g.Expect(call.Header.Get("X-Key")).To(Equal("a b"))
	g.Expect((<-received).Get("Traceparent")).To(Equal("00-" + traceID + "-" + request.ID + "-01"))
	g.Expect(s.log.String()).To(ContainSubstring(`"trace_id":"` + traceID))
}

func TestSpansNameFailuresButNeverQuoteThem(t *testing.T) {
	g, collector := NewWithT(t), collect(t)
	failing, _ := serveRelay(t, 502, loopbackOnly)
	denied, _ := serveRelay(t, 200, v1alpha1.TenantSpec{})
	failing.invoke("relay", "")
	denied.invoke("relay", "")
	run := execution("throws", "")
	run.Name, run.Annotations = "once", map[string]string{names.AnnotationTraceParent: traceParent}
	g.Expect(failing.run(run)).To(hasError("GuestError", "hush"))

	failed := func(name, kind string) OmegaMatcher {
		return And(HaveField("Name", name), HaveField("Failed", true), has("error.type", kind))
	}
	g.Eventually(collector.Spans).Should(ConsistOf(
		failed("GET", "502"), failed("call relay", "GuestError"),
		failed("GET", "EgressDenied"), failed("call relay", "EgressDenied"),
		And(failed("call throws", "GuestError"), has("davit.execution", "once"), HaveField("Parent", parentID))))
	g.Expect(collector.Spans()).To(isDiscreet)
}

func TestTheCallerDecidesWhatIsSampled(t *testing.T) {
	g, collector := NewWithT(t), collect(t)
	s, _ := serveRelay(t, 200, loopbackOnly)
	s.do("POST", "/invoke/relay", "", "Traceparent", "00-"+traceID+"-"+parentID+"-00")
	s.do("POST", "/invoke/throws", "", "Traceparent", "malformed")
	g.Eventually(collector.Spans).Should(ConsistOf(And(HaveField("Name", "call throws"), HaveField("Parent", ""))))
}

func TestAWrongSettingLeavesCallsUntraced(t *testing.T) {
	g := NewWithT(t)
	collect(t)
	t.Setenv("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc")
	s, received := serveRelay(t, 200, loopbackOnly)
	g.Expect(s.do("POST", "/invoke/relay", "", "Traceparent", traceParent).Status).To(Equal(200))
	g.Expect(<-received).NotTo(HaveKey("Traceparent"))
	g.Expect(s.log.String()).To(ContainSubstring("must be http/protobuf"))
}

func TestCallsOutliveTheCollector(t *testing.T) {
	g := NewWithT(t)
	collect(t).Refusals.Store(1000)
	t.Setenv("OTEL_EXPORTER_OTLP_TIMEOUT", "50")
	s, _ := serveRelay(t, 200, loopbackOnly)
	g.Expect(s.invoke("relay", "").Status).To(Equal(200))
	g.Eventually(s.log.String).Should(ContainSubstring("dropping spans"))
	g.Expect(s.invoke("relay", "").Status).To(Equal(200))
}
