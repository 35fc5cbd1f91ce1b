package schema

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
)

const (
	functionDefaults = "access: Authenticated, updateStrategy: KeepServing, "
	counterDefaults  = "maxLoopIterations: 1000000, maxRecursionDepth: 512, maxStackSize: 10240"
	defaultLimits    = "limits: {timeout: 10s, memory: 128Mi, " + counterDefaults + "}"
)

// body is the JSON of a typed object without its metadata.
func body(object any) []byte {
	GinkgoHelper()
	text, err := json.Marshal(object)
	Expect(err).NotTo(HaveOccurred())
	var members map[string]json.RawMessage
	Expect(json.Unmarshal(text, &members)).To(Succeed())
	text, err = json.Marshal([]json.RawMessage{members["spec"], members["status"]})
	Expect(err).NotTo(HaveOccurred())
	return text
}

func anys[T any](items []T) (all []any) {
	for _, item := range items {
		all = append(all, item)
	}
	return all
}

var _ = DescribeTable("A valid spec",
	func(ctx context.Context, kind, spec, defaults string) {
		text := document(kind, spec)
		stored, err := create(ctx, text)
		Expect(err).NotTo(HaveOccurred())

		By("gaining its defaults and nothing else")
		var want map[string]any
		Expect(yaml.Unmarshal([]byte("{"+spec+"}"), &want)).To(Succeed())
		var gained map[string]any
		Expect(yaml.Unmarshal([]byte("{"+defaults+"}"), &gained)).To(Succeed())
		maps.Copy(want, gained)
		wantText, err := json.Marshal(want)
		Expect(err).NotTo(HaveOccurred())
		Expect(json.Marshal(stored.Object["spec"])).To(MatchJSON(wantText))
		Expect(stored.Object["status"]).To(HaveKeyWithValue("observedGeneration", int64(-1)))

		By("decoding to the same object with a cluster and without")
		empty, err := env.Client.Scheme().New(stored.GroupVersionKind())
		Expect(err).NotTo(HaveOccurred())
		typed := empty.(client.Object)
		Expect(env.Client.Get(ctx, client.ObjectKeyFromObject(stored), typed)).To(Succeed())
		set, err := readOffline(text)
		Expect(err).NotTo(HaveOccurred())
		offline := slices.Concat(anys(set.Functions), anys(set.EndpointConfigs), anys(set.Executions), anys(set.Tenants))
		Expect(offline).To(HaveExactElements(WithTransform(body, MatchJSON(body(typed)))))

		By("surviving a Go client's update")
		before := body(typed)
		typed.SetLabels(map[string]string{"seen": "yes"})
		Expect(env.Client.Update(ctx, typed)).To(Succeed())
		Expect(body(typed)).To(MatchJSON(before))
	},
	EntryDescription("%s %.100s%.0s"),
	Entry(nil, "Function", script, functionDefaults+defaultLimits),
	Entry(nil, "Function", "language: typescript, source: "+strings.Repeat("x", 512<<10), functionDefaults+defaultLimits),
	Entry(nil, "Function", script+"endpoints: [{name: crm}, {name: my_api, endpointConfigRef: {name: crm}}]", functionDefaults+defaultLimits),
	Entry(nil, "Function", module+"sourceFrom: {oci: {reference: 'reg.example:5000/a/b:v1.2'}}", functionDefaults+defaultLimits),
	Entry(nil, "Function", script+"limits: {timeout: 1m30.5s, memory: 1.5Gi}",
		functionDefaults+"limits: {timeout: 1m30.5s, memory: 1.5Gi, "+counterDefaults+"}"),
	Entry(nil, "Function", script+"limits: {memory: 1048576}",
		functionDefaults+"limits: {timeout: 10s, memory: 1048576, "+counterDefaults+"}"),

	Entry(nil, "Execution", call, "maxAttempts: 1"),
	Entry(nil, "Execution", call+"input: {a: [1, null, {b: null}], c: 9223372036854775807}", "maxAttempts: 1"),
	Entry(nil, "Execution", call+"input: [1.5]", "maxAttempts: 1"),
	Entry(nil, "Execution", call+"input: '', ttlSecondsAfterFinished: 0", "maxAttempts: 1"),
	Entry(nil, "Execution", call+"input: false", "maxAttempts: 1"),
	Entry(nil, "Execution", call+"http: {query: {}, headers: {}}",
		"maxAttempts: 1, http: {method: GET, path: /, query: {}, headers: {}, body: ''}"),

	Entry(nil, "EndpointConfig", `method: post, urlTemplate: 'https://{region}.example.com/{id}',
  urlParamSpecs: {region: {}, id: {default: é, minBytes: 2, maxBytes: 2}}, headers: {x-empty: '', "x'y": "a\tb"},
  querySpecs: [{type: const, key: v, value: ''}, {type: slotted, key: p, slot: p, default: '', minBytes: 1}]`,
		"responseBodyType: json"),
	Entry(nil, "EndpointConfig", "method: GET, urlTemplate: 'https://a/{id}', urlParamSpecs: {id: {}}, "+
		"secretHeaders: [{name: authorization, prefix: 'Bearer ', "+tokenRef+"}]", "responseBodyType: json"),
	Entry(nil, "EndpointConfig", get+"retryPolicy: {baseBackoffMs: 0, retryOnTimeout: false, retryOnStatus: []}",
		`responseBodyType: json, retryPolicy: {maxAttempts: 1, baseBackoffMs: 0, maxBackoffMs: 5000, maxRetryDelayMs: 30000,
  rateLimitBackoffMs: 1000, retryOnIoErrors: true, retryOnTimeout: false, respectRetryAfter: true, retryOnStatus: []}`),

	Entry(nil, "Tenant", "egress: {hosts: [API.example.com., bücher.example, 10.0.0.1, '::1'], cidrs: [10.96.0.0/12, 'fd00::/8']}",
		`limits: {maxTimeout: 60s, maxMemory: 512Mi}, runner: {replicas: 1},
  executions: {ttlSecondsAfterFinished: 86400, historyLimit: 100, maxPending: 1000}`),
)

var _ = Describe("A Go client that sets only what is required", func() {
	It("gets a Function's defaults", func(ctx context.Context) {
		function := &v1alpha1.Function{
			ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: strings.Repeat("a", 253)},
			Spec:       v1alpha1.FunctionSpec{Language: v1alpha1.LanguageJavaScript, Source: "x"},
		}
		Expect(env.Client.Create(ctx, function)).To(Succeed())
		Expect(body(function)).To(MatchYAML("[{" + script + functionDefaults + defaultLimits + "}, {observedGeneration: -1, phase: Pending}]"))
	})

	It("gets a Tenant's defaults", func(ctx context.Context) {
		tenant := &v1alpha1.Tenant{ObjectMeta: metav1.ObjectMeta{Name: namespace}}
		Expect(env.Client.Create(ctx, tenant)).To(Succeed())
		Expect(tenant.Spec.Limits.MaxMemory.String()).To(Equal("512Mi"))
		Expect(tenant.Spec.Runner.Replicas).To(HaveValue(BeEquivalentTo(1)))
	})
})

var _ = DescribeTable("An Execution's spec cannot change",
	func(ctx context.Context, patch string) {
		execution, err := create(ctx, document("Execution", call+"input: {a: {b: 1}}"))
		Expect(err).NotTo(HaveOccurred())
		err = env.Client.Patch(ctx, execution, client.RawPatch("application/merge-patch+json", []byte(`{"spec":`+patch+`}`)))
		Expect(err).To(MatchError(ContainSubstring("is immutable")))
	},
	Entry(nil, `{"input":{"a":{"b":2}}}`),
	Entry(nil, `{"input":null}`),
	Entry(nil, `{"functionRef":{"name":"other"}}`),
)
