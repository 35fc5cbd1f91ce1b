package controllers_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers"
)

var longestName = strings.Repeat("long.", 50) + "end"

// repository returns a manifest of every kind, each before those that it
// needs. Its values are ones that Go would write back in another form.
func repository(name string) []string {
	var documents []string
	for _, document := range []string{
		"kind: CronExecution, spec: {schedule: '0 0 29 2 *', suspend: false, template: {functionRef: {name: NAME}, input: {}}}",
		"kind: Execution, spec: {functionRef: {name: NAME}, input: {z: 1.0, a: [null], none: null}}",
		"kind: Function, spec: {language: javascript, source: 'export default () => 1', " +
			"endpoints: [{name: api, endpointConfigRef: {name: NAME}}], limits: {timeout: 90s, memory: 0.125Gi}}",
		"kind: EndpointConfig, spec: {method: get, urlTemplate: 'https://api.example.com/', headers: {}, " +
			"secretHeaders: [{name: x-key, secretKeyRef: {name: NAME, key: token}}]}",
	} {
		documents = append(documents, "apiVersion: davit.dev/v1alpha1, metadata: {name: NAME}, "+document)
	}
	documents = append(documents,
		"apiVersion: v1, kind: Secret, metadata: {name: NAME, labels: {davit.dev/credential: 'true'}}, data: {token: eA==}",
		"apiVersion: davit.dev/v1alpha1, kind: Tenant, metadata: {name: "+namespace+"}, spec: {limits: {maxTimeout: 120s}}")
	for i, document := range documents {
		documents[i] = fmt.Sprintf("---\n{%s}\n", strings.ReplaceAll(document, "NAME", name))
	}
	return documents
}

func kubectl(stdin string, args ...string) string {
	GinkgoHelper()
	output, err := env.Kubectl(ctx, stdin, append(args, "--namespace", namespace)...)
	Expect(err).NotTo(HaveOccurred(), output)
	return output
}

// useLongestNamespace moves the spec to a namespace whose name is as long as any.
func useLongestNamespace() {
	GinkgoHelper()
	namespace += strings.Repeat("x", 63-len(namespace))
	create(&corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: namespace}})
}

var _ = Describe("GitOps", func() {
	var stop func()
	start := func() { stop = startManager(env.Config, controllers.Options{Local: true}) }
	BeforeEach(func() {
		stop = func() {}
		DeferCleanup(func() { stop() })
	})

	// converge waits until the objects of a repository are healthy, and returns them.
	converge := func(name string) []client.Object {
		GinkgoHelper()
		meta := named(name)
		objects := []client.Object{
			&v1alpha1.Execution{ObjectMeta: meta}, &v1alpha1.Function{ObjectMeta: meta},
			&v1alpha1.EndpointConfig{ObjectMeta: meta}, &v1alpha1.CronExecution{ObjectMeta: meta}, newTenant(),
		}
		for _, object := range objects {
			Eventually(health).WithArguments(object).Should(Equal(current), "%T", object)
		}
		return objects
	}

	It("takes the longest name for every kind", func() {
		useLongestNamespace()
		start()
		kubectl(strings.Join(repository(longestName), ""), "apply", "-f", "-")
		converge(longestName)
	})

	DescribeTable("converges, and a second apply changes and runs nothing", func(serverSide, needsFirst bool) {
		start()
		documents, mode := repository("app"), fmt.Sprint("--server-side=", serverSide)
		if needsFirst {
			slices.Reverse(documents)
		}
		for _, document := range documents {
			kubectl(document, "apply", mode, "-f", "-")
		}
		objects := converge("app")
		execution := objects[0].(*v1alpha1.Execution)
		ran := await(execution).Status.DeepCopy()

		all := strings.Join(documents, "")
		Expect(kubectl(all, "diff", mode, "-f", "-")).To(BeEmpty())
		kubectl(all, "apply", mode, "-f", "-")
		Consistently(latest(execution)).Should(HaveField("Status", *ran))
		for _, object := range objects {
			Expect(await(object).GetGeneration()).To(BeEquivalentTo(1), "%T", object)
			for _, entry := range object.GetManagedFields() {
				Expect(entry.Manager == "kubectl" || entry.Manager == "kubectl-client-side-apply" || entry.Subresource == "status").
					To(BeTrue(), "%s wrote to a %T", entry.Manager, object)
			}
		}
	},
		Entry("client-side, with what is needed coming last", false, false),
		Entry("server-side, with what is needed coming first", true, true),
	)

	It("holds an Execution back until the last thing that it needs has arrived", func() {
		upstream := httptest.NewServer(http.HandlerFunc(checkToken))
		defer upstream.Close()
		create(newTenant("127.0.0.1"))
		start()
		execution, function := create(newExecution("caller", "{}")), create(callingAPI())
		reach(function, v1alpha1.ReasonEndpointNotReady, "api does not exist")
		create(newEndpointConfig("api", upstream.URL, "key"))
		reach(function, v1alpha1.ReasonEndpointNotReady, "Secret key")
		Consistently(latest(execution)).Should(HaveField("Status.Phase", v1alpha1.ExecutionPending))
		create(newCredential("key"))
		Expect(outputOf(execution)).To(Equal("true"))
	})

	It("shows every kind in progress until it is reconciled, also after an edit, and then current or failed", func() {
		function, endpoint := create(script("greet", returning(1))), create(newEndpointConfig("api", "https://api.example.com/"))
		cron, tenant := create(newCron("daily", "0 0 29 2 *")), create(newTenant())
		execution := create(newExecution("greet", "{}"))
		expect := func(want string, objects ...client.Object) {
			GinkgoHelper()
			for _, object := range objects {
				Eventually(health).WithArguments(object).Should(Equal(want), "%T", object)
			}
		}
		expect(inProgress, function, endpoint, cron, tenant, execution)
		start()
		expect(current, function, endpoint, cron, tenant, execution)
		stop()

		edit(function, func() { function.Spec.Source, function.Spec.UpdateStrategy = brokenSource, v1alpha1.UpdateRecreate })
		edit(endpoint, func() { endpoint.Spec.URLTemplate += "100%" })
		edit(cron, func() { cron.Spec.TimeZone = "Mars/Olympus" })
		edit(tenant, func() { tenant.Spec.Egress.Hosts = []string{"api.example.com"} })
		execution = create(newExecution("greet", "{}"))
		expect(inProgress, function, endpoint, cron, tenant, execution)
		start()
		expect(failed, function, endpoint, cron, execution)
		expect(current, tenant)

		edit(cron, func() { cron.Spec.TimeZone, cron.Spec.Suspend = "", true })
		expect(suspended, cron)
	})
})
