package objects

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	admissionv1 "k8s.io/api/admissionregistration/v1"
	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// mutate applies a JSON patch, written in CEL, to each write of a resource in the spec's namespace.
func mutate(resource, patch string) {
	GinkgoHelper()
	policy := func(name, resource, patch string) {
		meta := metav1.ObjectMeta{Name: namespace + name}
		rule := admissionv1.NamedRuleWithOperations{}
		rule.Operations = []admissionv1.OperationType{admissionv1.Create, admissionv1.Update}
		rule.APIGroups, rule.APIVersions, rule.Resources = []string{"*"}, []string{"*"}, []string{resource}
		Expect(env.Client.Create(ctx, &admissionv1.MutatingAdmissionPolicy{ObjectMeta: meta, Spec: admissionv1.MutatingAdmissionPolicySpec{
			MatchConstraints: &admissionv1.MatchResources{
				NamespaceSelector: &metav1.LabelSelector{MatchLabels: map[string]string{corev1.LabelMetadataName: namespace}},
				ResourceRules:     []admissionv1.NamedRuleWithOperations{rule},
			},
			Mutations:          []admissionv1.Mutation{{PatchType: admissionv1.PatchTypeJSONPatch, JSONPatch: &admissionv1.JSONPatch{Expression: patch}}},
			ReinvocationPolicy: admissionv1.NeverReinvocationPolicy,
		}})).To(Succeed())
		Expect(env.Client.Create(ctx, &admissionv1.MutatingAdmissionPolicyBinding{
			ObjectMeta: meta, Spec: admissionv1.MutatingAdmissionPolicyBindingSpec{PolicyName: meta.Name},
		})).To(Succeed())
	}
	policy("", resource, patch)
	// Policies come into force in order, so a later one that can be seen at work vouches for the first.
	policy("-probe", "endpointconfigs", set("/spec/method", `"PUT"`))
	Eventually(func() (any, error) {
		probe := object("EndpointConfig", namespace, "probe", specs["EndpointConfig"])
		err := env.Client.Create(ctx, probe, client.DryRunAll)
		return probe.Object["spec"], err
	}).Should(HaveKeyWithValue("method", "PUT"))
}

func set(path, value string) string {
	return fmt.Sprintf(`[JSONPatch{op: "add", path: %q, value: %s}]`, path, value)
}

const (
	container = "/spec/template/spec/containers/0"
	// fresh is text that differs with each write.
	fresh = `"v" + (oldObject == null ? "0" : oldObject.metadata.resourceVersion)`
)

func runnerDeployment() (*appsv1.Deployment, error) {
	deployment := &appsv1.Deployment{}
	return deployment, env.Client.Get(ctx, client.ObjectKey{Namespace: namespace, Name: names.Runner}, deployment)
}

var _ = Describe("Under admission that alters its writes, the manager", Ordered, ContinueOnFailure, func() {
	useAPIServer()
	AfterEach(func() {
		// The managers of later specs would count its writes too.
		Expect(env.Client.DeleteAllOf(ctx, &v1alpha1.Function{}, client.InNamespace(namespace))).To(Succeed())
	})

	It("writes nothing while neither side changes, even after a restart, and undoes a person's edit", func() {
		mutate("deployments", set(container+"/image", `"mirror.test/davit:test"`)+" + "+set(container+"/resources/requests/cpu", `"250m"`))
		stop := startManager(cluster)
		create(object("Function", namespace, "echo", echo))
		mirrored := HaveField("Spec.Template.Spec.Containers", ConsistOf(And(
			HaveField("Image", "mirror.test/davit:test"), HaveField("Args", ContainElement("runner")))))
		Eventually(runnerDeployment).Should(mirrored)
		awaitQuiet()
		stop()

		// One write of a status, and its event, show that the new manager is at work.
		before := writes.Load()
		probe := create(object("EndpointConfig", namespace, "api", specs["EndpointConfig"]))
		startManager(cluster)
		reach(probe, v1alpha1.ReasonValid, "")
		awaitQuiet()
		Expect(writes.Load()).To(BeNumerically("<=", before+2))

		deployment, err := runnerDeployment()
		Expect(err).NotTo(HaveOccurred())
		edit := `[{"op": "replace", "path": "` + container + `/args", "value": ["version"]}]`
		Expect(env.Client.Patch(ctx, deployment, client.RawPatch(types.JSONPatchType, []byte(edit)))).To(Succeed())
		Eventually(runnerDeployment).Should(mirrored)
	})

	DescribeTable("comes to rest when admission", func(resource, patch, reason, message string) {
		mutate(resource, patch)
		before := writes.Load()
		startManager(cluster)
		function := create(object("Function", namespace, "echo", echo))
		if reason != "" {
			reach(function, reason, message)
		}
		Eventually(runnerDeployment).ShouldNot(BeNil())
		awaitQuiet()
		Expect(writes.Load() - before).To(BeNumerically("<", 100))
	},
		Entry("adds to a list each time, and never gives the same value twice", "deployments",
			set(container+"/args/-", `"--more"`)+" + "+set(container+"/image", fresh), v1alpha1.ReasonRunnerNotReady, ""),
		Entry("replaces labels and annotations", "serviceaccounts",
			set("/metadata/annotations", `{"a": `+fresh+`}`)+" + "+set("/metadata/labels", `{"a": "b"}`), v1alpha1.ReasonRunnerNotReady, ""),
		Entry("damages each artifact", "configmaps", set("/data", `{"format": "1"}`), v1alpha1.ReasonBuildFailed, "admission"),
		Entry("rewrites each status", "functions/status", set("/status/buildKey", fresh), "", ""),
	)

	It("has an Execution whose status never changes claimed once, and not run", func() {
		mutate("executions/status", set("/status/phase", `"Pending"`))
		startManager(local)
		reach(create(object("Function", namespace, "echo", echo)), v1alpha1.ReasonServing, "")
		run := create(object("Execution", namespace, "run", specs["Execution"]))
		reach(run, v1alpha1.ReasonRunning, "")
		awaitQuiet()
		reach(run, v1alpha1.ReasonRunning, "")
		Expect(run.Object["status"]).To(And(HaveKeyWithValue("attempts", int64(1)), Not(HaveKey("output"))))
	})
})
