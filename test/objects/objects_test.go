package objects

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/config"
	"davit.dev/davit/internal/sandbox/guest"
)

var (
	seed  = flag.Uint64("seed", 1, "what the objects are generated from")
	count = flag.Int("objects", 60, "how many objects of each kind are generated, for each schema")
)

// specs are what the generator disturbs.
var specs = map[string]string{
	"Function":       echo,
	"Execution":      "functionRef: {name: echo}",
	"CronExecution":  "schedule: '0 0 29 2 *', template: {functionRef: {name: echo}}",
	"EndpointConfig": "method: GET, urlTemplate: 'https://api.test/{slot}', urlParamSpecs: {slot: {}}",
	"Tenant":         "",
}

// withInput returns an Execution or a CronExecution.
func withInput(kind, name string, input any) *unstructured.Unstructured {
	made := object(kind, namespace, name, specs[kind])
	spec := made.Object["spec"].(map[string]any)
	if kind == "CronExecution" {
		spec = spec["template"].(map[string]any)
	}
	spec["input"] = input
	return made
}

func crds() []*apiextensionsv1.CustomResourceDefinition {
	GinkgoHelper()
	all, err := config.CRDs()
	Expect(err).NotTo(HaveOccurred())
	return all
}

// eachField calls visit with every schema below one, and keeps its changes.
func eachField(of *schema, path string, visit func(path string, field *schema)) {
	visit(path, of)
	for name, field := range of.Properties {
		eachField(&field, path+"."+name, visit)
		of.Properties[name] = field
	}
	if of.Items != nil {
		eachField(of.Items.Schema, path+"[]", visit)
	}
	if of.AdditionalProperties != nil {
		eachField(of.AdditionalProperties.Schema, path+"[]", visit)
	}
}

// weakenSchemas lets the API server store what one before 1.36 stored under the
// first release's CRDs. The returned function upgrades the CRDs.
func weakenSchemas() (upgrade func()) {
	GinkgoHelper()
	install := func(change func(string, *schema), accepted bool) {
		for _, crd := range crds() {
			eachField(crd.Spec.Versions[0].Schema.OpenAPIV3Schema, "", change)
			patch, err := json.Marshal(map[string]any{"spec": map[string]any{"versions": crd.Spec.Versions}})
			Expect(err).NotTo(HaveOccurred())
			stored := &unstructured.Unstructured{}
			stored.SetGroupVersionKind(apiextensionsv1.SchemeGroupVersion.WithKind("CustomResourceDefinition"))
			stored.SetName(crd.Name)
			Expect(env.Client.Patch(ctx, stored, client.RawPatch(types.MergePatchType, patch))).To(Succeed())
		}
		for kind, spec := range tooLarge {
			Eventually(func() bool {
				return env.Client.Create(ctx, object(kind, namespace, "probe", spec), client.DryRunAll) == nil
			}).Should(Equal(accepted), kind)
		}
	}
	install(func(_ string, field *schema) {
		if field.Type == "integer" {
			field.Format = ""
			if field.Maximum != nil && *field.Maximum >= 1<<31-1 {
				field.Maximum = nil
			}
		}
	}, true)
	return func() { install(func(string, *schema) {}, false) }
}

// tooLarge has a spec of each kind with a number that no int32 holds.
var tooLarge = map[string]string{
	"Function":       echo + ", limits: {maxRecursionDepth: 9999999999}",
	"Execution":      specs["Execution"] + ", ttlSecondsAfterFinished: 3155760000",
	"CronExecution":  specs["CronExecution"] + ", startingDeadlineSeconds: 3155760000",
	"EndpointConfig": specs["EndpointConfig"] + ", retryPolicy: {maxAttempts: 9999999999}",
	"Tenant":         "executions: {ttlSecondsAfterFinished: 3155760000}",
}

// generate offers the API server disturbed objects of each kind, and returns those that it stores, with what is odd about each.
func generate(random edges) map[*unstructured.Unstructured]string {
	GinkgoHelper()
	stored := map[*unstructured.Unstructured]string{}
	for _, crd := range crds() {
		kind, before := crd.Spec.Names.Kind, len(stored)
		for range *count {
			name := fmt.Sprint("o", random.Uint32())
			if kind != "Tenant" && random.IntN(8) == 0 {
				name += strings.Repeat("n", 253-len(name))
			}
			made, odd := object(kind, namespace, name, specs[kind]), ""
			made.Object["spec"], odd = random.disturb(made.Object["spec"], "spec", crd.Spec.Versions[0].Schema.OpenAPIV3Schema.Properties["spec"])
			err := env.Client.Create(ctx, made)
			if err == nil {
				stored[made] = kind + " spec" + odd
			} else if !apierrors.IsInvalid(err) && !apierrors.IsBadRequest(err) {
				Expect(err).To(MatchError(MatchRegexp("too large|larger than max|max depth|[Ll]imit is")), kind+odd)
			}
		}
		AddReportEntry(fmt.Sprintf("%d of %d %ss were stored", len(stored)-before, *count, kind), ReportEntryVisibilityFailureOrVerbose)
		Expect(len(stored)-before).To(BeNumerically(">", *count/10), "the generator makes hardly any valid %s", kind)
	}
	return stored
}

func expectVerdicts(stored map[*unstructured.Unstructured]string) {
	GinkgoHelper()
	for made, odd := range stored {
		Eventually(func(g Gomega) {
			verdict, err := verdictOf(made)
			if spec, _ := made.Object["spec"].(map[string]any); apierrors.IsNotFound(err) && spec["ttlSecondsAfterFinished"] != nil {
				return // It has ended and expired.
			}
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(verdict.Message).NotTo(BeEmpty())
			g.Expect(verdict.Reason).NotTo(BeElementOf("", v1alpha1.ReasonBuildPending, v1alpha1.ReasonCompiling, v1alpha1.ReasonRunning))
		}).Should(Succeed(), "with -seed %d: %s", *seed, odd)
	}
}

var _ = It("Every number in the CRDs has bounds", func() {
	for _, crd := range crds() {
		eachField(crd.Spec.Versions[0].Schema.OpenAPIV3Schema, crd.Spec.Names.Kind, func(path string, field *schema) {
			// These two are in Kubernetes' own types, and every integer that an API server stores fits them.
			borrowed := strings.HasSuffix(path, "conditions[].observedGeneration") || strings.HasSuffix(path, "tolerationSeconds")
			if field.Type == "integer" && !borrowed {
				Expect([]*float64{field.Minimum, field.Maximum}).NotTo(ContainElement(BeNil()), path)
			}
		})
	}
})

var _ = Describe("Whatever is stored", Ordered, ContinueOnFailure, func() {
	useAPIServer()

	It("fails alone if its input nests too deeply", func() {
		stop := startManager(local)
		create(object("Function", namespace, "echo", echo))
		deep := func(kind, name string, input any) *unstructured.Unstructured {
			return create(withInput(kind, name, input))
		}
		expectRefusals := func(suffix string) func() {
			arrays := deep("Execution", "arrays"+suffix, nested("[", "]", 9998))
			maps := deep("Execution", "maps"+suffix, nested(`{"a":`, "}", guest.MaxJSONDepth+1))
			cron := deep("CronExecution", "cron"+suffix, nested("[", "]", 9997))
			return func() {
				reach(arrays, "InvalidInput", "spec.input is past the JSON nesting limit")
				reach(maps, "InvalidInput", "spec.input is past the JSON nesting limit")
				reach(cron, v1alpha1.ReasonInvalidSpec, "spec.template.input is past the JSON nesting limit")
				expectService(namespace)
				expectService(newNamespace())
			}
		}
		expectRefusals("-watched")()
		stop()
		afterRestart := expectRefusals("-listed")
		startManager(local)
		afterRestart()
		reach(deep("Execution", "fits", nested("[", "]", guest.MaxJSONDepth)), v1alpha1.ReasonCompleted, "")
	})

	It("has no maps that the API server itself could not read back", func() {
		Expect(env.Kubectl(ctx, "", "apply", "-k", "../../config/admission")).Error().NotTo(HaveOccurred())
		try := func(made *unstructured.Unstructured) error { return env.Client.Create(ctx, made, client.DryRunAll) }
		many := json.RawMessage("[" + strings.Repeat(`{"id":null},`, 10_000) + "1.5]")
		deepAndMany, refused := json.RawMessage(strings.Replace(string(nested(`{"a":`, "}", 10)), "0", string(many), 1)), MatchError(ContainSubstring("flatten it"))
		Eventually(func() error { return try(withInput("Execution", "deep", deepAndMany)) }).Should(refused)
		Expect(try(withInput("CronExecution", "deep", deepAndMany))).To(refused)
		for _, sound := range []any{many, map[string]any{"items": many}, nested(`{"a":`, "}", 1000), "text", nil} {
			Expect(try(withInput("Execution", "deep", sound))).To(Succeed())
			Expect(try(withInput("CronExecution", "deep", sound))).To(Succeed())
		}
		done := create(object("Execution", namespace, "done", specs["Execution"]))
		done.Object["status"] = map[string]any{"phase": "Completed", "output": deepAndMany}
		Expect(env.Client.Status().Update(ctx, done)).To(refused)

		Expect(env.Client.Create(ctx, withInput("Execution", "deep", nested(`{"a":`, "}", 9996)))).NotTo(Succeed())
		Expect(env.Kubectl(ctx, "", "get", "executions", "--namespace", namespace, "--output", "name")).To(Equal("execution.davit.dev/done\n"))
	})

	It("is read even if its output or its managed fields nest too deeply", func() {
		done := create(object("Execution", namespace, "done", specs["Execution"]))
		done.Object["status"] = map[string]any{"phase": "Completed", "output": nested("[", "]", 9998)}
		Expect(env.Client.Status().Update(ctx, done)).To(Succeed())
		function := create(object("Function", namespace, "echo", echo))
		managed := function.GetManagedFields()
		managed[0].FieldsV1 = metav1.NewFieldsV1(strings.Repeat(`{"f:a":`, 9995) + "{}" + strings.Repeat("}", 9995))
		function.SetManagedFields(managed)
		Expect(env.Client.Update(ctx, function)).To(Succeed())
		startManager(local)
		reach(function, v1alpha1.ReasonServing, "")
		expectService(namespace)
	})

	It("counts an input as it was written, and fails one that leaves etcd little room for a status", func() {
		startManager(local)
		create(object("Function", namespace, "echo", "language: javascript, source: 'export default (text) => text.length'"))
		reach(create(withInput("Execution", "markup", strings.Repeat("<", 200_000))), v1alpha1.ReasonCompleted, "")

		const etcdLimit = 3 << 19
		for _, room := range []int{700, 1000, 1500} {
			run := create(withInput("Execution", fmt.Sprint("room-", room), strings.Repeat("x", etcdLimit-room)))
			Eventually(func() (any, error) {
				err := env.Client.Get(ctx, client.ObjectKeyFromObject(run), run)
				return run.Object["status"], err
			}).Should(And(HaveKeyWithValue("phase", "Failed"), HaveKeyWithValue("error", HaveKeyWithValue("reason", "InvalidInput"))))
		}
	})

	It("gets a new status in place of one that cannot be read", func() {
		function := create(object("Function", namespace, "echo", echo))
		const odd = `{"status": {"updatedAt": "2026-01-01t00:00:00z", "conditions": [
			{"type": "Ready", "status": "False", "reason": "Odd", "message": "", "lastTransitionTime": "2026-01-01T00:00:00+99:99"}]}}`
		Expect(env.Client.Status().Patch(ctx, function, client.RawPatch(types.MergePatchType, []byte(odd)))).To(Succeed())
		startManager(local)
		reach(function, v1alpha1.ReasonServing, "")
	})

	It("names a number that an older schema let in, and works once that is corrected", func() {
		upgrade := weakenSchemas()
		stored := map[string]*unstructured.Unstructured{}
		for kind, spec := range tooLarge {
			stored[kind] = create(object(kind, namespace, namespace, spec))
		}
		endless := create(object("Function", namespace, "endless", echo+", limits: {maxLoopIterations: 9223372036854775807}"))
		upgrade()
		startManager(local)
		reach(stored["Function"], v1alpha1.ReasonInvalidSpec, "spec.limits.maxRecursionDepth is 9999999999, which is too large")
		reach(stored["Execution"], "InvalidInput", "spec.ttlSecondsAfterFinished is 3155760000")
		reach(stored["CronExecution"], v1alpha1.ReasonInvalidSpec, "spec.startingDeadlineSeconds")
		reach(stored["EndpointConfig"], v1alpha1.ReasonInvalidSpec, "spec.retryPolicy.maxAttempts")
		reach(stored["Tenant"], v1alpha1.ReasonInvalidSpec, "spec.executions.ttlSecondsAfterFinished")
		reach(endless, v1alpha1.ReasonServing, "")
		expectService(namespace)

		corrected := client.RawPatch(types.MergePatchType, []byte(`{"spec": {"limits": {"maxRecursionDepth": 1000}}}`))
		Expect(env.Client.Patch(ctx, stored["Function"], corrected)).To(Succeed())
		reach(stored["Function"], v1alpha1.ReasonServing, "")
	})

	It("ends with a verdict while other tenants are served, also after a restart", func() {
		random := edges{rand.New(rand.NewPCG(*seed, 0))}
		stop := startManager(local)
		create(object("Function", namespace, "echo", echo))
		watched := generate(random)
		expectVerdicts(watched)
		expectService(newNamespace())
		stop()

		upgrade := weakenSchemas()
		listed := generate(random)
		upgrade()
		stop = startManager(local)
		expectVerdicts(listed)
		expectVerdicts(watched)
		expectService(newNamespace())
		awaitQuiet()
		stop()

		By("making pods of the Tenants")
		tenants := map[*unstructured.Unstructured]string{}
		for made, odd := range watched {
			if made.GetKind() == "Tenant" {
				home := &unstructured.Unstructured{Object: map[string]any{"apiVersion": "v1", "kind": "Namespace"}}
				home.SetName(made.GetName())
				create(home)
				tenants[create(object("Function", made.GetName(), "echo", echo))] = odd
			}
		}
		startManager(cluster)
		expectVerdicts(tenants)
		reach(create(object("EndpointConfig", newNamespace(), "api", specs["EndpointConfig"])), v1alpha1.ReasonValid, "")
	})
})
