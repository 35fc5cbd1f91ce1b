package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Condition types. Every kind reports Ready. Reconciling and Stalled are
// present only while true, and never together.
const (
	// ConditionReady is true when the object does what its spec says.
	ConditionReady = "Ready"
	// ConditionReconciling is true while Davit works towards Ready.
	ConditionReconciling = "Reconciling"
	// ConditionStalled is true when trying again cannot help.
	ConditionStalled = "Stalled"
)

// Condition reasons of a Function.
const (
	// ReasonServing says that calls run the current spec.
	ReasonServing = "Serving"
	// ReasonBuildPending says that the build has not started yet.
	ReasonBuildPending = "BuildPending"
	// ReasonCompiling says that the build is running.
	ReasonCompiling = "Compiling"
	// ReasonCompileError says that the code is at fault.
	ReasonCompileError = "CompileError"
	// ReasonBuildFailed says that a build broke through no fault of the code.
	ReasonBuildFailed = "BuildFailed"
	// ReasonSourceUnavailable says that sourceFrom cannot be read.
	ReasonSourceUnavailable = "SourceUnavailable"
	// ReasonArtifactUnavailable says that runners cannot load the built code.
	ReasonArtifactUnavailable = "ArtifactUnavailable"
	// ReasonEndpointNotReady says that a bound EndpointConfig is missing or unusable.
	ReasonEndpointNotReady = "EndpointNotReady"
	// ReasonLimitsExceeded says that the Function asks for more than its Tenant allows.
	ReasonLimitsExceeded = "LimitsExceeded"
)

// Condition reasons of an EndpointConfig or a Tenant. A Function may give the
// last three as well, and InvalidSpec for its Tenant.
const (
	// ReasonValid says that the spec is usable and in force.
	ReasonValid = "Valid"
	// ReasonInvalidSpec says that the spec has a fault that its schema cannot see.
	ReasonInvalidSpec = "InvalidSpec"
	// ReasonSecretUnavailable says that a Secret is missing, unlabelled or lacks its key.
	ReasonSecretUnavailable = "SecretUnavailable"
	// ReasonRunnerNotReady says that the namespace's runner does not serve yet.
	ReasonRunnerNotReady = "RunnerNotReady"
	// ReasonNameConflict says that someone else's object has a name that Davit needs.
	ReasonNameConflict = "NameConflict"
)

// Condition reasons of an Execution. A failed one gives its error's reason.
const (
	// ReasonRunning says that a runner has claimed the Execution.
	ReasonRunning = "Running"
	// ReasonCompleted says that the guest returned a result.
	ReasonCompleted = "Completed"
	// ReasonFunctionNotReady says that the Function is missing or has nothing to run.
	ReasonFunctionNotReady = "FunctionNotReady"
	// ReasonRunnerLost says that the runner went away during the run.
	ReasonRunnerLost = "RunnerLost"
)

// Condition reasons of a CronExecution. It may also give InvalidSpec,
// FunctionNotReady and NameConflict.
const (
	// ReasonScheduled says that the schedule is in force.
	ReasonScheduled = "Scheduled"
	// ReasonSuspended says that no run starts, as the spec asks.
	ReasonSuspended = "Suspended"
	// ReasonCreateFailed says that the API server refused a run's Execution.
	ReasonCreateFailed = "CreateFailed"
)

// CommonStatus is the part of a status that every kind has.
type CommonStatus struct {
	// ObservedGeneration is the metadata.generation that this status
	// describes, or -1 until Davit has seen the object.
	// +kubebuilder:default=-1
	// +kubebuilder:validation:Minimum=-1
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Conditions hold Ready, whose message says what is wrong when it is
	// False. Reconciling is present while Davit is still working, and Stalled
	// when trying again cannot help.
	// +listType=map
	// +listMapKey=type
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`
}
