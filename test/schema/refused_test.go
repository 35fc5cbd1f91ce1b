package schema

import (
	"context"
	"strings"

	. "github.com/onsi/ginkgo/v2"
)

const (
	script   = "language: javascript, source: x, "
	module   = "language: wasm, "
	get      = "method: GET, urlTemplate: 'https://api.example.com/', "
	call     = "functionRef: {name: greet}, "
	tokenRef = "secretKeyRef: {name: crm, key: token}"
)

func refuses(kind string) func(context.Context, string, string) {
	return func(ctx context.Context, spec, message string) { expectRefused(ctx, document(kind, spec), message) }
}

const bySpec = EntryDescription("%.120s%.0s")

var _ = DescribeTable("A Function is refused with", refuses("Function"), bySpec,
	Entry(nil, "source: x", `spec.language: Required`),
	Entry(nil, "language: python, source: x", `spec.language: Unsupported value.*"typescript"`),
	Entry(nil, "language: javascript", `spec: .*exactly one of source and sourceFrom`),
	Entry(nil, "language: javascript, source: ''", `spec.source: .*at least 1 char`),
	Entry(nil, "language: javascript, source: "+strings.Repeat("é", 256<<10+1), `spec.source: .*at most 512 KiB`),
	Entry(nil, script+"sourceFrom: {configMapKeyRef: {name: a, key: b}}", `exactly one of source and sourceFrom`),
	Entry(nil, script+"limits: {timout: 1s}", `unknown field "spec.limits.timout"`),
	Entry(nil, module+"source: x", `spec.source: .*cannot be inline`),
	Entry(nil, module+"sourceFrom: {}", `spec.sourceFrom: .*exactly one of configMapKeyRef and oci`),
	Entry(nil, module+"sourceFrom: {oci: {reference: 'oci://reg.example/a:1'}}", `oci.reference: .*no scheme`),
	Entry(nil, module+"sourceFrom: {configMapKeyRef: {name: other/a, key: b}}", `configMapKeyRef.name: Invalid`),
	Entry(nil, "language: typescript, sourceFrom: {oci: {reference: reg.example/a}}", `spec.language: .*must be wasm`),
	Entry(nil, script+"endpoints: [{name: a}, {name: a}]", `spec.endpoints\[1\]: Duplicate`),
	Entry(nil, script+"endpoints: [{name: my_api}]", `spec.endpoints\[0\].endpointConfigRef: .*is required`),
	Entry(nil, script+"limits: {timeout: 10}", `spec.limits.timeout: .*string`),
	Entry(nil, script+"limits: {timeout: 1d}", `spec.limits.timeout: .*must be a duration`),
	Entry(nil, script+"limits: {timeout: 0s}", `spec.limits.timeout: .*must be a duration`),
	Entry(nil, script+"limits: {timeout: -1s}", `spec.limits.timeout: .*must be a duration`),
	Entry(nil, script+"limits: {timeout: 99999999999h}", `spec.limits.timeout: .*must be a duration`),
	Entry(nil, script+"limits: {memory: 128MB}", `spec.limits.memory: .*must be a size`),
	Entry(nil, script+"limits: {memory: 128m}", `spec.limits.memory: .*must be a size`),
	Entry(nil, script+"limits: {memory: 128}", `spec.limits.memory: .*must be a size`),
	Entry(nil, script+"limits: {memory: 5Gi}", `spec.limits.memory: .*must be a size`),
	Entry(nil, script+"limits: {memory: '1e1.5'}", `spec.limits.memory: .*must be a size`),
	Entry(nil, script+"limits: {memory: '1e999999999'}", `spec.limits.memory: .*must be a size`),
	Entry(nil, script+"limits: {maxLoopIterations: 0}", `spec.limits.maxLoopIterations: .*greater than or equal to 1`),
	Entry(nil, script+"limits: {maxLoopIterations: 9223372036854775808}", `spec.limits.maxLoopIterations`),
	Entry(nil, script+"limits: {maxStackSize: 2147483648}", `int32.*spec.limits.maxStackSize`),
	Entry(nil, script+"access: public", `spec.access: Unsupported value`),
)

var _ = DescribeTable("An Execution is refused with", refuses("Execution"), bySpec,
	Entry(nil, "input: 1", `spec.functionRef: Required`),
	Entry(nil, call+"input: {}, inputJSON: '1'", `at most one of input, inputJSON and http`),
	Entry(nil, call+"input: false, http: {}", `at most one of input, inputJSON and http`),
	Entry(nil, call+"inputJSON: '1', http: {}", `at most one of input, inputJSON and http`),
	Entry(nil, call+"inputJSON: x"+strings.Repeat("x", 256<<10), `spec.inputJSON: .*at most 256 KiB`),
	Entry(nil, call+"http: {path: x}", `spec.http.path: .*must start with /`),
	Entry(nil, call+"maxAttempts: 0", `spec.maxAttempts: .*greater than or equal to 1`),
	Entry(nil, call+"ttlSecondsAfterFinished: -1", `spec.ttlSecondsAfterFinished: .*greater than or equal to 0`),
)

const template = "template: {functionRef: {name: a}}, "

var _ = DescribeTable("A CronExecution is refused with", refuses("CronExecution"), bySpec,
	Entry(nil, "schedule: '@daily'", `spec.template: Required`),
	Entry(nil, template+"schedule: '* * * * * *'", `spec.schedule: .*must be five fields`),
	Entry(nil, template+"schedule: 'TZ=UTC * * * *'", `spec.schedule: .*a zone goes in timeZone`),
	Entry(nil, template+"schedule: '@every 5ms'", `spec.schedule: .*an interval such as`),
	Entry(nil, template+"schedule: '@daily', concurrencyPolicy: Queue", `spec.concurrencyPolicy: Unsupported value`),
	Entry(nil, "schedule: '@daily', template: {"+call+"input: 1, inputJSON: '1'}", `at most one of input, inputJSON and http`),
)

var _ = DescribeTable("An EndpointConfig is refused with", refuses("EndpointConfig"), bySpec,
	Entry(nil, "method: TRACE, urlTemplate: 'https://a'", `spec.method: Unsupported value`),
	Entry(nil, "method: GET, urlTemplate: 'ftp://a'", `spec.urlTemplate: .*must start with http`),
	Entry(nil, "method: GET, urlTemplate: 'https://a?b'", `spec.urlTemplate: .*use querySpecs`),
	Entry(nil, "method: GET, urlTemplate: 'https://a/{b-c}'", `spec.urlTemplate: .*must look like`),
	Entry(nil, "method: GET, urlTemplate: 'https://a/{b}'", `spec.urlTemplate: .*have an entry in urlParamSpecs`),
	Entry(nil, "method: GET, urlTemplate: 'https://a/{b}/{b}', urlParamSpecs: {b: {}}", `spec.urlTemplate: .*appear once`),
	Entry(nil, "method: GET, urlTemplate: 'https://{b}.a/', urlParamSpecs: {b: {}}, secretHeaders: [{name: a, "+tokenRef+"}]",
		`spec.urlTemplate: .*placeholder in its host`),
	Entry(nil, get+"urlParamSpecs: {b: {}}", `spec.urlParamSpecs: .*needs a .placeholder`),
	Entry(nil, get+"urlParamSpecs: {b: {minBytes: 2, maxBytes: 1}}", `minBytes: .*greater than maxBytes`),
	Entry(nil, get+"urlParamSpecs: {b: {default: é, maxBytes: 1}}", `default: .*is too long`),
	Entry(nil, get+"urlParamSpecs: {b: {default: a, minBytes: 2}}", `default: .*is too short`),
	Entry(nil, get+"querySpecs: [{type: const, key: a}]", `querySpecs\[0\].value: .*is required`),
	Entry(nil, get+"querySpecs: [{type: const, key: a, value: b, mode: optional}]", `takes only key and value`),
	Entry(nil, get+"querySpecs: [{type: slotted, key: a}]", `querySpecs\[0\].slot: .*is required`),
	Entry(nil, get+"querySpecs: [{type: slotted, key: a, slot: a, value: b}]", `value: .*only for type const`),
	Entry(nil, get+"querySpecs: [{type: slotted, key: a, slot: a, default: ab, maxBytes: 1}]", `default: .*is too long`),
	Entry(nil, get+"querySpecs: [{type: slotted, key: a, slot: a, default: '', minBytes: 1, mode: optional_allow_empty}]",
		`default: .*is too short`),
	Entry(nil, get+"headers: {'a b': c}", `spec.headers: .*invalid header name`),
	Entry(nil, get+`headers: {a: "b\r\nc: d"}`, `spec.headers.a.?: .*invalid header value`),
	Entry(nil, get+"headers: {Accept: a, accept: b}", `spec.headers: .*set twice`),
	Entry(nil, get+"headers: {Host: a}", `spec.headers: .*cannot set Host`),
	Entry(nil, get+"headers: {A: b}, secretHeaders: [{name: a, "+tokenRef+"}]", `spec.secretHeaders: .*headers sets too`),
	Entry(nil, get+"secretHeaders: [{name: a, "+tokenRef+"}, {name: A, "+tokenRef+"}]", `spec.secretHeaders: .*set twice`),
	Entry(nil, get+"secretHeaders: [{name: 'a:', "+tokenRef+"}]", `secretHeaders\[0\].name: .*invalid header name`),
	Entry(nil, get+"secretHeaders: [{name: host, "+tokenRef+"}]", `secretHeaders\[0\].name: .*cannot set Host`),
	Entry(nil, get+"overridableRequestHeaders: [content-length]", `spec.overridableRequestHeaders: .*cannot set`),
	Entry(nil, get+"exposedResponseHeaders: ['']", `exposedResponseHeaders\[0\]: .*invalid header name`),
	Entry(nil, get+"timeoutMs: 0", `spec.timeoutMs: .*greater than or equal to 1`),
	Entry(nil, get+"responseMaxBytes: 0", `spec.responseMaxBytes: .*greater than or equal to 1`),
	Entry(nil, get+"retryPolicy: {maxAttempts: 0}", `retryPolicy.maxAttempts: .*greater than or equal to 1`),
	Entry(nil, get+"retryPolicy: {baseBackoffMs: 5001}", `retryPolicy.maxBackoffMs: .*less than baseBackoffMs`),
	Entry(nil, get+"retryPolicy: {retryOnStatus: [600]}", `retryOnStatus\[0\]: .*less than or equal to 599`),
)

var _ = DescribeTable("A Tenant is refused with", refuses("Tenant"), bySpec,
	Entry(nil, "egress: {hosts: ['*.example.com']}", `hosts\[0\]: .*covers its subdomains`),
	Entry(nil, "egress: {hosts: ['https://example.com']}", `hosts\[0\]: .*no scheme`),
	Entry(nil, "egress: {hosts: ['a.example,b.example']}", `hosts\[0\]: .*must be a host name`),
	Entry(nil, "egress: {cidrs: [10.0.0.1]}", `cidrs\[0\]: .*address range`),
	Entry(nil, "limits: {maxTimeout: soon}", `maxTimeout: .*must be a duration`),
	Entry(nil, "limits: {maxMemory: lots}", `maxMemory: .*must be a size`),
	Entry(nil, "runner: {replicas: 3, maxReplicas: 2}", `maxReplicas: .*less than replicas`),
	Entry(nil, "runner: {resources: {limits: {cpu: '1e1.5'}}}", `resources.limits: .*must be a quantity`),
	Entry(nil, "registries: [reg.example/team]", `registries\[0\]: .*no scheme or path`),
	Entry(nil, "artifacts: {oci: {repository: 'reg.example/a:1'}}", `repository: .*no scheme or tag`),
)

var _ = DescribeTable("Metadata is refused with",
	func(ctx context.Context, metadata, message string) {
		expectRefused(ctx, "{apiVersion: davit.dev/v1alpha1, kind: Tenant, metadata: {"+metadata+"}}", message)
	},
	Entry(nil, "name: a.b", `name of a namespace`),
	Entry(nil, "name: Shop", `metadata.name: Invalid value`),
	Entry(nil, "labels: {a: b}", `name or generateName is required`),
	Entry(nil, "name: a, lables: {a: b}", `unknown field "metadata.lables"`),
	Entry(nil, "name: a, labels: {a: 'b c'}", `metadata.labels: Invalid value`),
)

var _ = DescribeTable("A built-in kind is refused with",
	func(ctx context.Context, kind, members, message string) {
		expectRefused(ctx, "{apiVersion: v1, kind: "+kind+", metadata: {name: a, namespace: "+namespace+"}, "+members+"}", message)
	},
	EntryDescription("%s %.60s%.0s"),
	Entry(nil, "ConfigMap", "data: {'a b': c}", `data\[a b\]: Invalid value`),
	Entry(nil, "ConfigMap", "data: {a: b}, binaryData: {a: Yg==}", `duplicate of key`),
	Entry(nil, "ConfigMap", "data: {a: 1}", `cannot unmarshal number|data\[a\] must be a string`),
	Entry(nil, "ConfigMap", "data: {a: "+strings.Repeat("x", 1<<20+1)+"}", `Too long`),
	Entry(nil, "Secret", "stringData: {a/b: c}", `data\[a/b\]: Invalid value`),
	Entry(nil, "Secret", "type: kubernetes.io/dockerconfigjson", `dockerconfigjson\]: Required`),
	Entry(nil, "Secret", "type: kubernetes.io/dockerconfigjson, stringData: {.dockerconfigjson: x}", `dockerconfigjson\]: Invalid`),
)
