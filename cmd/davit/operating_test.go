package main

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/internal/testenv"
)

// site is a fresh namespace.
type site struct {
	*testenv.Env
	namespace string
}

func (s *site) kubectl(stdin string, args ...string) string {
	GinkgoHelper()
	output, err := s.Kubectl(context.Background(), stdin, append([]string{"--namespace", s.namespace}, args...)...)
	Expect(err).NotTo(HaveOccurred())
	return strings.TrimSpace(output)
}

func (s *site) apply(kind, name, spec string) {
	GinkgoHelper()
	s.kubectl("---\n{apiVersion: davit.dev/v1alpha1, kind: "+kind+", metadata: {name: "+name+"}, spec: "+spec+"}", "apply", "-f", "-")
}

func (s *site) get(object, path string) string {
	GinkgoHelper()
	return s.kubectl("", "get", object, "-o", "jsonpath="+path)
}

func (s *site) await(object, path string, matcher OmegaMatcher) {
	GinkgoHelper()
	Eventually(s.get).WithArguments(object, path).WithPolling(time.Second / 4).Should(matcher)
}

func freeAddress() string {
	GinkgoHelper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Expect(err).NotTo(HaveOccurred())
	Expect(listener.Close()).To(Succeed())
	return listener.Addr().String()
}

type page struct {
	Status int
	Text   string
}

// request takes headers as pairs of name and value.
func request(method, target string, headers ...string) (page, error) {
	sent, err := http.NewRequest(method, "http://"+target, strings.NewReader("{}"))
	Expect(err).NotTo(HaveOccurred())
	for i := 0; i < len(headers); i += 2 {
		sent.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(sent)
	if err != nil {
		return page{}, err
	}
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	return page{response.StatusCode, string(text)}, err
}

func fetching(target string) AsyncAssertion {
	return Eventually(func() (page, error) { return request(http.MethodGet, target) }).WithPolling(time.Second / 10).WithOffset(1)
}

var isUp = HaveField("Status", http.StatusOK)

// manager is a real process that serves probes and metrics.
type manager struct {
	*gexec.Session
	probes, metrics string
}

func startManager(flags ...string) manager {
	GinkgoHelper()
	m := manager{probes: freeAddress(), metrics: freeAddress()}
	m.Session = start("", append([]string{"manager", "--health-probe-bind-address", m.probes, "--metrics-bind-address", m.metrics}, flags...)...)
	fetching(m.probes + "/healthz").Should(isUp)
	return m
}

// stop ends a process as a kubelet does, and returns its log.
func stop(process *gexec.Session) []map[string]any {
	GinkgoHelper()
	return logOf(process.Terminate())
}

// logOf waits for a process to end well. All that it wrote must be JSON.
func logOf(process *gexec.Session) (log []map[string]any) {
	GinkgoHelper()
	Eventually(process).Should(gexec.Exit(0))
	Expect(process.Out.Contents()).To(BeEmpty())
	for line := range strings.Lines(string(process.Err.Contents())) {
		var entry map[string]any
		Expect(json.Unmarshal([]byte(line), &entry)).To(Succeed(), line)
		Expect(entry).To(And(HaveKey("time"), HaveKey("level"), HaveKey("msg")))
		log = append(log, entry)
	}
	Expect(log).NotTo(BeEmpty())
	return log
}

func describeOperating(env func() *testenv.Env) {
	Context("in operation", func() {
		s := &site{}
		BeforeEach(func(ctx context.Context) {
			namespace, err := env().Namespace(ctx)
			Expect(err).NotTo(HaveOccurred())
			*s = site{env(), namespace}
			DeferCleanup(s.kubectl, "", "delete", "functions", "--all")
		})
		describeProbes(s)
		describeElection(s)
		describeTelemetry(s)
		describeMemory(s)
	})
}

func describeProbes(s *site) {
	It("a manager is alive at once, and ready only when it can read the cluster", func() {
		user, err := s.AddUser(envtest.User{Name: "newcomer"}, nil)
		Expect(err).NotTo(HaveOccurred())
		kubeconfig, err := user.KubeConfig()
		Expect(err).NotTo(HaveOccurred())
		write("kubeconfig", string(kubeconfig))
		m, abandoned := startManager("--local"), startManager("--local")
		Eventually(m.Err).Should(gbytes.Say("forbidden"))
		Expect(request(http.MethodGet, m.probes+"/readyz")).To(HaveField("Status", http.StatusInternalServerError))
		stop(abandoned.Session)

		s.kubectl("", "create", "clusterrolebinding", "newcomer", "--clusterrole=cluster-admin", "--user=newcomer")
		fetching(m.probes + "/readyz").Should(isUp)
		stop(m.Session)
	})
}

func describeElection(s *site) {
	It("one manager works at a time, and a standby takes over after a stop and after a crash", func() {
		candidate := func() manager {
			m := startManager("--local", "--leader-elect", "--leader-election-namespace", s.namespace)
			fetching(m.probes + "/readyz").Should(isUp)
			return m
		}
		works := ContainSubstring("davit_builds_total")
		builds := func(leader manager, function string) {
			GinkgoHelper()
			fetching(leader.metrics + "/metrics").Should(HaveField("Text", works))
			s.apply("Function", function, `{language: javascript, source: "export default () => 1"}`)
			s.await("function/"+function, "{.status.phase}", Equal("Ready"))
		}
		first := candidate()
		s.await("leases", "{.items[*].spec.holderIdentity}", Not(BeEmpty()))
		second := candidate()
		builds(first, "one")
		Expect(request(http.MethodGet, second.metrics+"/metrics")).To(And(isUp, HaveField("Text", Not(works))))
		Expect(second.Err).NotTo(gbytes.Say("Starting workers"))

		holder := s.get("lease/davit-manager", "{.spec.holderIdentity}")
		Expect(stop(first.Session)).To(ContainElement(HaveKeyWithValue("msg", "Starting workers")))
		Expect(s.get("lease/davit-manager", "{.spec.holderIdentity}")).NotTo(Equal(holder), "a manager that stops gives up the lease")
		builds(second, "two")

		third := candidate()
		second.Kill().Wait()
		// A standby goes by the duration in the lease, so the test need not wait 15 seconds.
		s.kubectl("", "patch", "lease/davit-manager", "--type=merge", "-p", `{"spec":{"leaseDurationSeconds":1}}`)
		builds(third, "three")
		stop(third.Session)
	})
}
