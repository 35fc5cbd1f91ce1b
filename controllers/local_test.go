package controllers_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	eventsv1 "k8s.io/api/events/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

func post(url string) (string, error) {
	response, err := http.Post(url, "application/json", strings.NewReader("{}"))
	if err != nil {
		return "", err
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	return strings.TrimSpace(string(body)), err
}

func public(function *v1alpha1.Function) *v1alpha1.Function {
	function.Spec.Access = v1alpha1.AccessPublic
	return function
}

func callingAPI() *v1alpha1.Function {
	function := script("caller", `import endpoint from "mechanics:endpoint";
export default async () => (await endpoint("api", {})).body`)
	function.Spec.Endpoints = []v1alpha1.EndpointBinding{{Name: "api"}}
	return function
}

// checkToken answers whether a request carries the credential.
func checkToken(w http.ResponseWriter, r *http.Request) {
	_, _ = fmt.Fprint(w, r.Header.Get("x-key") == token)
}

var _ = Describe("Local mode", Ordered, ContinueOnFailure, func() {
	BeforeAll(func() { DeferCleanup(startManager(env.Config, controllers.Options{Local: true})) })

	describeLocalRegistries()

	It("compiles AssemblyScript for an Execution that came first", func() {
		execution := create(newExecution("add", `{"a":2,"b":40}`))
		add := reach(create(newFunction("add", v1alpha1.LanguageAssemblyScript, testguest.Add)), v1alpha1.ReasonCompiling)
		Expect(outputOf(execution)).To(ContainSubstring("42"))
		Expect(serving(add).Status.ABI).To(Equal(v1alpha1.ABIHandle))
	})

	It("takes a call as soon as it is Ready, under a name of the greatest length", func() {
		function := serving(create(public(script(longestName, returning("hi")))))
		Expect(function.Status.URL).To(HavePrefix("http://127.0.0.1:"))
		Expect(post(function.Status.URL)).To(Equal(`"hi"`))
	})

	It("passes through every phase for a new source, and builds nothing for another edit", func() {
		function := serving(create(script("greet", returning(1))))
		watch, err := env.Client.Watch(ctx, &v1alpha1.FunctionList{}, client.InNamespace(namespace),
			&client.ListOptions{Raw: &metav1.ListOptions{ResourceVersion: function.ResourceVersion}})
		Expect(err).NotTo(HaveOccurred())
		defer watch.Stop()

		edit(function, func() { function.Spec.Source = returning(2) })
		edit(serving(function), func() { function.Spec.Description = "Greets" })
		last := serving(function).ResourceVersion

		var phases []v1alpha1.FunctionPhase
		for event := range watch.ResultChan() {
			seen := event.Object.(*v1alpha1.Function)
			if phases = append(phases, seen.Status.Phase); seen.ResourceVersion == last {
				break
			}
		}
		Expect(slices.Compact(phases)).To(Equal([]v1alpha1.FunctionPhase{"Ready", "Pending", "Compiling", "Ready"}))
	})

	It("reports a syntax error with its place, leaves it alone, and recovers on an edit", func() {
		function := reach(create(script("greet", brokenSource)), v1alpha1.ReasonCompileError, ":2:")
		Expect(function.Status.Phase).To(Equal(v1alpha1.FunctionFailed))
		Expect(function.Status.CompileError).To(MatchRegexp(`:2:\d+`))
		reach(create(newExecution("greet", "{}")), v1alpha1.ReasonFunctionNotReady)
		Consistently(latest(function)).Should(HaveField("Status.Phase", v1alpha1.FunctionFailed))
		Eventually(func() ([]eventsv1.Event, error) {
			var events eventsv1.EventList
			err := env.Client.List(ctx, &events, client.InNamespace(namespace))
			return events.Items, err
		}).Should(ContainElement(And(HaveField("Reason", v1alpha1.ReasonCompileError), HaveField("Type", "Warning"))))

		edit(function, func() { function.Spec.Source = returning(1) })
		Expect(serving(function).Status.CompileError).To(BeEmpty())
		Eventually(configMaps).Should(HaveLen(1))
	})

	It("keeps serving through a bad edit, unless the strategy is Recreate", func() {
		function := serving(create(script("greet", returning(1))))
		edit(function, func() { function.Spec.Source = brokenSource })
		Expect(run(reach(function, v1alpha1.ReasonCompileError))).To(Equal("1"))

		edit(function, func() { function.Spec.UpdateStrategy = v1alpha1.UpdateRecreate })
		Expect(reach(function, v1alpha1.ReasonCompileError).Status.Artifact).To(BeNil())
	})

	It("keeps a few artifacts, and reverts to one without a build", func() {
		function := serving(create(script("greet", returning(0))))
		for version := 1; version <= 5; version++ {
			edit(function, func() { function.Spec.Source = returning(version) })
			serving(function)
		}
		Eventually(configMaps).Should(HaveLen(4))
		fourth := await(&corev1.ConfigMap{ObjectMeta: named(function.Status.RetainedArtifacts[0].ConfigMap)})

		edit(function, func() { function.Spec.Source = returning(4) })
		Expect(run(function)).To(Equal("4"))
		Expect(await(&corev1.ConfigMap{ObjectMeta: named(serving(function).Status.Artifact.ConfigMap)}).UID).To(Equal(fourth.UID))
	})

	It("waits for a source ConfigMap, and rebuilds when it changes", func() {
		function := script("greet", "")
		function.Spec.SourceFrom = &v1alpha1.SourceFrom{ConfigMapKeyRef: &v1alpha1.KeyReference{Name: "src", Key: "main.js"}}
		reach(create(function), v1alpha1.ReasonSourceUnavailable, "ConfigMap src does not exist")
		source := create(&corev1.ConfigMap{ObjectMeta: named("src")})
		reach(function, v1alpha1.ReasonSourceUnavailable, "no key main.js")

		edit(source, func() { source.Data = map[string]string{"main.js": returning(1)} })
		first := serving(function).Status.BuildKey
		edit(source, func() { source.Data["main.js"] = returning(2) })
		Eventually(latest(function)).ShouldNot(HaveField("Status.BuildKey", first))
		Expect(run(serving(function))).To(Equal("2"))
	})

	It("runs a module from a ConfigMap", func() {
		module := testguest.AssemblyScript(GinkgoT(), testguest.Echo)
		create(&corev1.ConfigMap{ObjectMeta: named("src"), BinaryData: map[string][]byte{"m": module}})
		function := newFunction("echo", v1alpha1.LanguageWASM, "")
		function.Spec.SourceFrom = &v1alpha1.SourceFrom{ConfigMapKeyRef: &v1alpha1.KeyReference{Name: "src", Key: "m"}}
		Expect(serving(create(function)).Status.Artifact.Digest).To(Equal(artifact.Digest(module)))
		Expect(run(function)).To(Equal("{}"))
	})

	It("follows an endpoint from a missing EndpointConfig to an allowed call", func() {
		upstream := httptest.NewServer(http.HandlerFunc(checkToken))
		defer upstream.Close()
		function := reach(create(callingAPI()), v1alpha1.ReasonEndpointNotReady, "api does not exist")
		config := reach(create(newEndpointConfig("api", upstream.URL, "key")), v1alpha1.ReasonSecretUnavailable)
		reach(function, v1alpha1.ReasonEndpointNotReady, "Secret key")
		secret := create(newCredential("key"))
		reach(config, v1alpha1.ReasonValid)
		url := serving(function).Status.URL
		reach(create(newExecution(function.Name, "{}")), string(guest.EgressDenied))

		tenant := reach(create(newTenant("127.0.0.1")), v1alpha1.ReasonValid)
		Expect(tenant.Status.Runner).To(HaveField("ReadyReplicas", int32(1)))
		Expect(run(function)).To(Equal("true"))
		Expect(serving(function).Status.URL).To(Equal(url))

		edit(secret, func() { secret.Labels = nil })
		reach(function, v1alpha1.ReasonEndpointNotReady, "lacks the label")
	})

	It("names the fault of an EndpointConfig that its schema cannot see", func() {
		reach(create(newEndpointConfig("api", "https://api.example.com/100%")), v1alpha1.ReasonInvalidSpec, "urlTemplate", "%25")
	})

	It("says when a Function asks for more than its Tenant allows", func() {
		function := script("slow", returning(1))
		function.Spec.Limits.Timeout = &metav1.Duration{Duration: 2 * time.Minute}
		reach(create(function), v1alpha1.ReasonLimitsExceeded, "limits.timeout is 2m0s", "allows 1m0s")
		tenant := newTenant()
		tenant.Spec.Limits.MaxTimeout = function.Spec.Limits.Timeout
		create(tenant)
		serving(function)
	})

	It("leaves nothing of a deleted Function, and no runner after the last", func() {
		doomed := serving(create(script("doomed", returning(1))))
		last := serving(create(public(script("last", returning(2)))))
		finished, spared := create(newExecution("doomed", "{}")), create(newExecution("last", "{}"))
		reach(finished, v1alpha1.ReasonCompleted)

		remove(doomed)
		expectGone(finished, &corev1.ConfigMap{ObjectMeta: named(doomed.Status.Artifact.ConfigMap)})
		Expect(outputOf(spared)).To(Equal("2"))

		remove(last)
		expectGone(spared)
		Eventually(configMaps).Should(BeEmpty())
		Eventually(func() error { _, err := post(last.Status.URL); return err }).Should(HaveOccurred())
	})
})

var _ = Describe("A local manager", func() {
	It("repairs what happened while it was down", func() {
		stop := startManager(env.Config, controllers.Options{Local: true})
		DeferCleanup(func() { stop() })
		function := serving(create(script("greet", returning("honest"))))
		deleted := serving(create(script("deleted", returning(1))))
		orphan := reach(create(newExecution("deleted", "{}")), v1alpha1.ReasonCompleted)
		stop()

		remove(deleted)
		record := await(&corev1.ConfigMap{ObjectMeta: named(function.Status.Artifact.ConfigMap)})
		remove(record)
		record.ResourceVersion = ""
		forged, err := artifact.NewConfigMap(record.ObjectMeta, guest.ABIMechanics, []byte("forged"))
		Expect(err).NotTo(HaveOccurred())
		create(forged)
		once, twice := runningOn("local-gone", function, 1), runningOn("local-gone", function, 2)

		stop = startManager(env.Config, controllers.Options{Local: true})
		expectGone(orphan)
		reach(once, v1alpha1.ReasonRunnerLost)
		Eventually(latest(record)).ShouldNot(HaveField("UID", forged.UID))
		Expect(record.Data).To(HaveKeyWithValue("digest", function.Status.Artifact.Digest))
		Eventually(latest(twice)).Should(HaveField("Status.Attempts", int32(2)))
		Expect(run(serving(function))).To(Equal(`"honest"`))
	})
})

// runningOn returns an Execution as a runner leaves it after claiming it.
func runningOn(runner string, function *v1alpha1.Function, maxAttempts int32) *v1alpha1.Execution {
	GinkgoHelper()
	execution := newExecution(function.Name, `{"kept":true}`)
	execution.Spec.MaxAttempts = maxAttempts
	editStatus(create(execution), func() {
		execution.Status.Phase, execution.Status.Attempts = v1alpha1.ExecutionRunning, 1
		execution.Status.Runner, execution.Status.FunctionUID = runner, function.UID
	})
	return execution
}
