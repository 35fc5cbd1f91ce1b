// Package names holds the labels, object names, ports, environment variables
// and default caps on which Davit's parts agree.
package names

// Labels and their values.
const (
	// LabelManagedBy is ManagedBy on every object that Davit makes.
	LabelManagedBy = "app.kubernetes.io/managed-by"
	ManagedBy      = "davit"

	// LabelComponent tells the objects that Davit makes apart.
	LabelComponent    = "app.kubernetes.io/component"
	ComponentRunner   = "runner"
	ComponentBuild    = "build"
	ComponentArtifact = "artifact"

	// LabelFunction holds the LabelValue of the name of an object's Function.
	LabelFunction = "davit.dev/function"

	// LabelCredential must be "true" on a Secret before Davit uses it.
	LabelCredential = "davit.dev/credential"
)

// A namespace's runner.
const (
	// Runner names its Deployment, Service, ServiceAccount and Role.
	Runner            = "davit-runner"
	RunnerContainer   = "runner"
	RunnerPort        = 8080
	RunnerMetricsPort = 9090
	RunnerServicePort = 80

	// GuestLogMessage is the message of each record in its log that holds a guest's line.
	GuestLogMessage = "guest"
	// FailureLogMessage is the message of each record that says why a call over HTTP failed.
	FailureLogMessage = "call failed"

	// TokenAudience is the audience that a caller's token must have.
	TokenAudience = "davit"
)

// Annotations of a Function that the REST API writes.
const (
	// AnnotationDisplayName holds a name that may be any text.
	AnnotationDisplayName = "davit.dev/display-name"
	// AnnotationUpdatedAt holds the RFC 3339 time of the last update.
	AnnotationUpdatedAt = "davit.dev/updated-at"
	// AnnotationSameCodeAt holds a generation that was written without changing
	// the code, so that the status from before still holds.
	AnnotationSameCodeAt = "davit.dev/same-code-at-generation"
)

// What marks an Execution that a CronExecution made.
const (
	// LabelCronExecution holds the LabelValue of the CronExecution's name.
	LabelCronExecution = "davit.dev/cron-execution"
	// AnnotationScheduledAt holds the RFC 3339 time for which it was made.
	AnnotationScheduledAt = "davit.dev/scheduled-at"
)

// AnnotationTraceParent holds the W3C traceparent under which an Execution runs.
const AnnotationTraceParent = "davit.dev/traceparent"

// The environment of a runner pod.
const (
	EnvPodNamespace = "POD_NAMESPACE"
	EnvPodName      = "POD_NAME"
	// EnvEgressAllowlist holds the allowed hosts, separated by commas.
	EnvEgressAllowlist = "EXT_EGRESS_ALLOWLIST"
	// EnvEgressCIDRs holds the allowed non-public ranges, separated by commas.
	EnvEgressCIDRs = "DAVIT_EGRESS_CIDRS"
	// EnvMaxTimeout holds the Tenant's maxTimeout, as a Go duration.
	EnvMaxTimeout = "DAVIT_MAX_TIMEOUT"
	// EnvMaxMemory holds the Tenant's maxMemory, as a quantity.
	EnvMaxMemory = "DAVIT_MAX_MEMORY"
	// EnvMemoryLimit holds the container's memory limit in bytes.
	EnvMemoryLimit = "DAVIT_MEMORY_LIMIT"
)

// IsCredential reports whether a Secret's labels let Davit use it.
func IsCredential(labels map[string]string) bool { return labels[LabelCredential] == "true" }
