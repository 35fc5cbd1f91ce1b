package objects

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-logr/logr"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	kubejson "k8s.io/apimachinery/pkg/util/json"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/testenv"
)

var (
	env *testenv.Env
	ctx = context.Background()
	// namespace is fresh for each spec.
	namespace string
	// writes counts the requests of the manager and its runners that can store something.
	writes atomic.Int64

	local   = controllers.Options{Local: true}
	cluster = controllers.Options{RunnerImage: "davit:test", BuilderImage: "davit-builder:test"}
)

func TestObjects(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(2 * time.Minute)
	SetDefaultEventuallyPollingInterval(100 * time.Millisecond)
	log.SetLogger(logr.Discard())
	RunSpecs(t, "Objects")
}

// useAPIServer gives the specs of an ordered container an API server of their own.
func useAPIServer() {
	BeforeAll(func() {
		var err error
		env, err = testenv.Start()
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(env.Stop)
	})
	BeforeEach(func() { namespace = newNamespace() })
}

func newNamespace() string {
	GinkgoHelper()
	name, err := env.Namespace(ctx)
	Expect(err).NotTo(HaveOccurred())
	return name
}

type countingTransport struct{ http.RoundTripper }

func (t countingTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.Method != http.MethodGet && !request.URL.Query().Has("dryRun") {
		writes.Add(1)
	}
	return t.RoundTripper.RoundTrip(request)
}

// startManager runs a manager until stop is called or the spec ends.
func startManager(options controllers.Options) (stop func()) {
	options.Logger = slog.New(slog.NewTextHandler(GinkgoWriter, &slog.HandlerOptions{Level: slog.LevelWarn}))
	config := rest.CopyConfig(env.Config)
	config.Wrap(func(next http.RoundTripper) http.RoundTripper { return countingTransport{next} })
	running, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer GinkgoRecover()
		defer close(done)
		Expect(controllers.Run(running, config, options)).To(Succeed())
	}()
	stop = func() {
		cancel()
		Eventually(done).Should(BeClosed())
	}
	DeferCleanup(stop)
	return stop
}

// awaitQuiet waits for three seconds without a write, which a loop never leaves.
func awaitQuiet() {
	GinkgoHelper()
	last, since := int64(-1), time.Now()
	Eventually(func() time.Duration {
		if now := writes.Load(); now != last {
			last, since = now, time.Now()
		}
		return time.Since(since)
	}).WithTimeout(time.Minute).Should(BeNumerically(">", 3*time.Second), "the writes do not end")
}

// object returns an object of one of Davit's kinds, with a spec in YAML's flow style.
func object(kind, namespace, name, spec string) *unstructured.Unstructured {
	GinkgoHelper()
	text, err := yaml.YAMLToJSON(fmt.Appendf(nil, "{apiVersion: %s, kind: %s, metadata: {name: %q}, spec: {%s}}",
		v1alpha1.GroupVersion, kind, name, spec))
	Expect(err).NotTo(HaveOccurred())
	made := &unstructured.Unstructured{}
	Expect(kubejson.Unmarshal(text, &made.Object)).To(Succeed())
	if kind != "Tenant" {
		made.SetNamespace(namespace)
	}
	return made
}

const echo = "language: javascript, source: 'export default (input) => input'"

func create(made *unstructured.Unstructured) *unstructured.Unstructured {
	GinkgoHelper()
	Expect(env.Client.Create(ctx, made)).To(Succeed())
	return made
}

// verdictOf reads an object as a map, which works whatever its spec holds.
func verdictOf(stored *unstructured.Unstructured) (conditions.Verdict, error) {
	if err := env.Client.Get(ctx, client.ObjectKeyFromObject(stored), stored); err != nil {
		return conditions.Verdict{}, err
	}
	fields, _ := stored.Object["status"].(map[string]any)
	var status v1alpha1.CommonStatus
	if err := runtime.DefaultUnstructuredConverter.FromUnstructured(fields, &status); err != nil {
		return conditions.Verdict{}, err
	}
	if err := testenv.CheckConditions(stored.GetGeneration(), status); err != nil {
		return conditions.Verdict{}, err
	}
	return conditions.Get(status, stored.GetGeneration()), nil
}

func reach(stored *unstructured.Unstructured, reason, message string) {
	GinkgoHelper()
	Eventually(verdictOf).WithArguments(stored).Should(And(HaveField("Reason", reason), HaveField("Message", ContainSubstring(message))))
}

// expectService checks that a new Function in a namespace gets Ready and runs.
func expectService(namespace string) {
	GinkgoHelper()
	name := fmt.Sprint("probe-", time.Now().UnixNano())
	reach(create(object("Function", namespace, name, echo)), v1alpha1.ReasonServing, "")
	reach(create(object("Execution", namespace, name, "functionRef: {name: "+name+"}")), v1alpha1.ReasonCompleted, "")
}
