package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"

	"davit.dev/davit/internal/testenv"
)

// deployRelay deploys a Function whose upstream answers only after release.
func (s *site) deployRelay() (called <-chan struct{}, release func()) {
	calls, released := make(chan struct{}, 8), make(chan struct{})
	release = sync.OnceFunc(func() { close(released) })
	upstream := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		calls <- struct{}{}
		<-released
		_, _ = io.WriteString(w, `"pong"`)
	}))
	DeferCleanup(upstream.Close)
	DeferCleanup(release)
	s.apply("Tenant", s.namespace, `{egress: {hosts: [127.0.0.1]}}`)
	s.apply("EndpointConfig", "api", `{method: GET, urlTemplate: "`+upstream.URL+`"}`)
	s.apply("Function", "relay", `{language: javascript, endpoints: [{name: api}], limits: {timeout: 60s}, source:
  'import endpoint from "mechanics:endpoint"; export default async () => { console.log("a\nb"); return (await endpoint("api", {})).body }'}`)
	s.await("function/relay", `{.status.conditions[?(@.type=="Ready")].status}`, Equal("True"))
	return calls, release
}

var metricName = regexp.MustCompile(`\bdavit_[a-z_]+`)

// metricsIn returns the metrics that a text names. A histogram counts once.
func metricsIn(text string) []string {
	found := metricName.FindAllString(regexp.MustCompile(`_(bucket|sum|count)\b`).ReplaceAllString(text, ""), -1)
	slices.Sort(found)
	return slices.Compact(found)
}

func metricsInFile(path string) []string {
	text, err := os.ReadFile("../../" + path)
	Expect(err).NotTo(HaveOccurred())
	return metricsIn(string(text))
}

func hasLines(lines ...string) OmegaMatcher {
	return WithTransform(func(p page) []string { return strings.Split(p.Text, "\n") }, ContainElements(lines))
}

func describeTelemetry(s *site) {
	It("a manager announces changes as events, and on SIGTERM lets a local call finish", func() {
		m := startManager("--local")
		called, release := s.deployRelay()
		s.apply("Function", "broken", `{language: javascript, source: "export default ("}`)
		s.await("events", `{range .items[*]}{.type} {.reason} {.involvedObject.name}{"\n"}{end}`,
			And(ContainSubstring("Normal Serving relay"), ContainSubstring("Warning CompileError broken")))

		s.apply("Execution", "slow", `{functionRef: {name: relay}}`)
		Eventually(called).Should(Receive())
		m.Terminate()
		Eventually(m.Err).Should(gbytes.Say("draining"))
		release()
		Expect(logOf(m.Session)).To(ContainElement(And(
			HaveKeyWithValue("msg", "guest"), HaveKeyWithValue("execution", "slow"), HaveKeyWithValue("text", "a\nb"))))
		Expect(s.get("execution/slow", "{.status.phase} {.status.output}")).To(Equal("Completed pong"))
	})

	It("the processes export what the dashboard and the docs name, and trace an Execution", func() {
		// The manager's gauge counts every namespace, those of earlier specs too.
		Expect(s.Kubectl(GinkgoT().Context(), "", "delete", "functions", "--all", "--all-namespaces")).Error().NotTo(HaveOccurred())
		m := startManager("--local")
		_, release := s.deployRelay()
		release()
		s.apply("Function", "broken", `{language: typescript, access: Public, source: "export default ("}`)
		fetching(m.metrics + "/metrics").Should(hasLines(
			`davit_builds_total{language="typescript",outcome="Failed"} 1`,
			`davit_builds_total{language="javascript",outcome="Succeeded"} 1`,
			`davit_build_duration_seconds_count{language="javascript"} 1`,
			`davit_functions{phase="Failed"} 1`))
		ofManager, err := request(http.MethodGet, m.metrics+"/metrics")
		Expect(err).NotTo(HaveOccurred())
		stop(m.Session)

		collector := testenv.NewCollector()
		DeferCleanup(collector.Close)
		for name, value := range map[string]string{
			"POD_NAMESPACE": s.namespace, "POD_NAME": "runner-0", "EXT_EGRESS_ALLOWLIST": "127.0.0.1",
			// Only the shutdown sends the spans.
			"OTEL_EXPORTER_OTLP_ENDPOINT": collector.URL, "OTEL_BSP_SCHEDULE_DELAY": "3600000",
		} {
			GinkgoT().Setenv(name, value)
		}
		calls, metrics := freeAddress(), freeAddress()
		runner := start("", "runner", "--listen", calls, "--metrics-bind-address", metrics, "--shutdown-delay", "0s")
		fetching(calls + "/readyz").Should(isUp)
		s.kubectl("", "create", "serviceaccount", "caller")
		s.kubectl("", "create", "rolebinding", "caller", "--clusterrole=cluster-admin", "--serviceaccount", s.namespace+":caller")
		const trace = "0af7651916cd43dd8448eb211c80319c"
		Expect(request(http.MethodPost, calls+"/functions/"+s.get("function/relay", "{.metadata.uid}")+"/execute",
			"Authorization", "Bearer "+s.kubectl("", "create", "token", "caller", "--audience", "davit"),
			"Content-Type", "application/json", "Traceparent", "00-"+trace+"-b7ad6b7169203331-01",
		)).To(HaveField("Text", ContainSubstring("pong")))
		Expect(request(http.MethodPost, calls+"/invoke/broken")).To(HaveField("Status", http.StatusServiceUnavailable))
		Expect(request(http.MethodGet, calls+"/metrics")).To(HaveField("Status", http.StatusNotFound))

		ofRunner, err := request(http.MethodGet, metrics+"/metrics")
		Expect(ofRunner, err).To(hasLines(
			`davit_calls_total{function="relay",reason="Completed"} 1`,
			`davit_calls_total{function="broken",reason="FunctionNotReady"} 1`,
			`davit_egress_requests_total{host="127.0.0.1",outcome="2xx"} 1`))
		exported := metricsIn(ofManager.Text + ofRunner.Text)
		Expect(metricsInFile("docs/operations.md")).To(Equal(exported))
		Expect(metricsInFile("config/prometheus/dashboard.json")).To(Equal(exported))

		s.kubectl("", "delete", "function/relay")
		fetching(metrics + "/metrics").Should(And(isUp, HaveField("Text", Not(ContainSubstring("relay")))))
		stop(runner)
		Expect(collector.Spans()).To(ContainElements(
			And(HaveField("Trace", trace), HaveField("Name", "call relay"), HaveField("Attributes", HaveKey("davit.execution"))),
			And(HaveField("Trace", trace), HaveField("Name", "GET"))))
	})
}
