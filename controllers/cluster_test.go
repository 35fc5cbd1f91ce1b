package controllers_test

import (
	"net/http"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/envtest"

	"davit.dev/davit/controllers"
)

var clusterOptions = controllers.Options{RunnerImage: "davit:test", BuilderImage: "davit-builder:test"}

// writes counts the manager's requests that are not reads.
var writes atomic.Int64

type countingTransport struct{ http.RoundTripper }

func (t countingTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.Method != http.MethodGet {
		writes.Add(1)
	}
	return t.RoundTripper.RoundTrip(request)
}

// shippedRights returns the config of a user who holds only the manager's ClusterRole.
func shippedRights() *rest.Config {
	GinkgoHelper()
	for _, args := range [][]string{
		{"apply", "-f", "../config/rbac/role.yaml"},
		{"create", "clusterrolebinding", "manager", "--clusterrole=manager-role", "--user=manager"},
	} {
		output, err := env.Kubectl(ctx, "", args...)
		Expect(err).NotTo(HaveOccurred(), output)
	}
	user, err := env.AddUser(envtest.User{Name: "manager"}, nil)
	Expect(err).NotTo(HaveOccurred())
	config := rest.CopyConfig(user.Config())
	config.Wrap(func(next http.RoundTripper) http.RoundTripper { return countingTransport{next} })
	return config
}

// podOf creates a pod from a template, where only restricted pods are admitted.
func podOf(name string, template corev1.PodTemplateSpec) *corev1.Pod {
	GinkgoHelper()
	home := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: namespace}}
	edit(home, func() { home.Labels["pod-security.kubernetes.io/enforce"] = "restricted" })
	pod := &corev1.Pod{ObjectMeta: named(name), Spec: template.Spec}
	pod.Labels = template.Labels
	return create(pod)
}

var _ = Describe("Cluster mode, with the shipped rights", Ordered, ContinueOnFailure, func() {
	var (
		config *rest.Config
		stop   func()
	)
	BeforeAll(func() {
		config = shippedRights()
		stop = startManager(config, clusterOptions)
		DeferCleanup(func() { stop() })
	})

	describeJobs()
	describeBuilds()
	describeRegistryJobs()
	describeRunners()
	describeTenants()
	describeRetention()
	describeAuthors()
	describeMonitors()
	describePods()
	describeBounds()
	describeNetworkPolicies(func(options controllers.Options) {
		stop()
		stop = startManager(config, options)
	})

	It("writes nothing when nothing has drifted, even after a restart", func() {
		create(newCredential("key"))
		create(newEndpointConfig("api", "https://api.example.com/", "key"))
		tenant := newTenant("api.example.com")
		tenant.Spec.Runner.MaxReplicas = new(int32(3))
		create(tenant)
		create(newCron("rare", "0 0 29 2 *"))
		conclude(create(newExecution("caller", "{}")), "Completed", 0)
		function := create(callingAPI())
		rollOut()
		serving(function)
		awaitQuiet()
		stop()

		// One write of a status, and its event, show that the new manager is at work.
		before := writes.Load()
		probe := create(newEndpointConfig("probe", "https://api.example.com/"))
		stop = startManager(config, clusterOptions)
		reach(probe, "Valid")
		Consistently(writes.Load, "1s").Should(BeNumerically("<=", before+2))
	})
})
