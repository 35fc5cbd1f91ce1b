package v1alpha1

import (
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
)

// Execution is one run of a Function, with one outcome. To run the Function
// again, create another Execution.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=davit
// +kubebuilder:selectablefield:JSONPath=.spec.functionRef.name
// +kubebuilder:selectablefield:JSONPath=.status.phase
// +kubebuilder:printcolumn:name=Function,type=string,JSONPath=.spec.functionRef.name
// +kubebuilder:printcolumn:name=Phase,type=string,JSONPath=.status.phase
// +kubebuilder:printcolumn:name=Duration,type=string,JSONPath=.status.duration
// +kubebuilder:printcolumn:name=Reason,type=string,JSONPath=.status.error.reason
// +kubebuilder:printcolumn:name=Age,type=date,JSONPath=.metadata.creationTimestamp
// +kubebuilder:printcolumn:name=Runner,type=string,JSONPath=.status.runner,priority=1
// +kubebuilder:printcolumn:name=Message,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`,priority=1
// +kubebuilder:printcolumn:name=Output,type=string,JSONPath=.status.output,priority=1
type Execution struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec says what to run. It cannot be changed.
	// +kubebuilder:validation:XValidation:rule="self == oldSelf",message="is immutable; create another Execution to run again"
	Spec ExecutionSpec `json:"spec"`

	// Status holds the outcome.
	// +kubebuilder:default={observedGeneration:-1,phase:Pending}
	// +optional
	Status ExecutionStatus `json:"status,omitzero"`
}

// ExecutionList is a list of Executions.
//
// +kubebuilder:object:root=true
type ExecutionList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Execution `json:"items"`
}

// ExecutionSpec says which Function to run, and with what.
// ---
// CEL's type checker does not know a field without a type, hence dyn().
//
// +kubebuilder:validation:XValidation:rule="[has(dyn(self).input), has(self.inputJSON), has(self.http)].filter(set, set).size() <= 1",message="set at most one of input, inputJSON and http"
type ExecutionSpec struct {
	// FunctionRef names the Function. The Execution waits up to 10 minutes
	// while that is missing or building.
	FunctionRef LocalReference `json:"functionRef"`

	// Input is the Function's argument: any JSON value of at most 256 KiB and
	// 1,000 levels. The API server sorts its keys and rounds integers beyond 64
	// bits, and client-side kubectl apply drops its null members. Where that
	// matters, use inputJSON.
	// +optional
	Input *apiextensionsv1.JSON `json:"input,omitempty"`

	// InputJSON is the argument as exact JSON text, in place of input.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:XValidation:rule="size(bytes(self)) <= 262144",message="must be at most 256 KiB; send larger input to the Function's URL"
	// +optional
	InputJSON string `json:"inputJSON,omitempty"`

	// HTTP is the request for a Function with the alga ABI, in place of input.
	// +optional
	HTTP *HTTPRequest `json:"http,omitempty"`

	// MaxAttempts is how often the run may start. Above 1, a run whose runner
	// was lost starts again, so its outbound calls may repeat. A failure of the
	// code is never retried. The default is 1.
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=100
	// +optional
	MaxAttempts int32 `json:"maxAttempts,omitempty"`

	// TTLSecondsAfterFinished deletes the Execution this long after it ends.
	// Without it, one made with generateName follows the Tenant's settings and
	// a named one stays. Leave it out in Git: a GitOps tool would create the
	// Execution again, and so run it again.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	TTLSecondsAfterFinished *int32 `json:"ttlSecondsAfterFinished,omitempty"`
}

// HTTPRequest is what an HTTP handler is called with.
// ---
// Empty values must survive a Go client's update, as the spec is immutable.
type HTTPRequest struct {
	// Method is the request's method. The default is GET.
	// +kubebuilder:default=GET
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:Pattern=`^[A-Za-z]+$`
	// +optional
	Method string `json:"method,omitempty"`

	// Path starts with a slash. The default is /.
	// +kubebuilder:default="/"
	// +kubebuilder:validation:MaxLength=8192
	// +kubebuilder:validation:XValidation:rule="self.startsWith('/')",message="must start with /"
	// +optional
	Path string `json:"path,omitempty"`

	// Query holds the query parameters, not encoded.
	// +optional
	Query map[string]string `json:"query,omitzero"`

	// Headers holds the request headers.
	// +optional
	Headers map[string]string `json:"headers,omitzero"`

	// Body is the request body as text, at most 256 KiB.
	// +kubebuilder:default=""
	// +kubebuilder:validation:XValidation:rule="size(bytes(self)) <= 262144",message="must be at most 256 KiB; send a larger body to the Function's URL"
	// +optional
	Body string `json:"body,omitempty"`
}

// ExecutionStatus is the progress and outcome of a run.
type ExecutionStatus struct {
	CommonStatus `json:",inline"`

	// Phase is Pending, Running, then Completed or Failed. The last two are final.
	// +optional
	Phase ExecutionPhase `json:"phase,omitempty"`

	// Output is what the Function returned, at most 256 KiB. For the alga ABI
	// it is the response envelope.
	// +nullable
	// +optional
	Output *apiextensionsv1.JSON `json:"output,omitempty"`

	// OutputJSON is the output's exact text. It is set only when the API server
	// cannot keep the value in output, as with an integer beyond 64 bits.
	// +optional
	OutputJSON string `json:"outputJSON,omitempty"`

	// Error says why the Execution failed.
	// +optional
	Error *ExecutionError `json:"error,omitempty"`

	// Logs are the lines that the code logged, up to 16 KiB.
	// +listType=atomic
	// +optional
	Logs []LogLine `json:"logs,omitempty"`

	// Digest identifies the code that ran, as in the Function's status.artifact.
	// +optional
	Digest string `json:"digest,omitempty"`

	// FunctionUID is the UID of the Function that ran. Deleting that Function
	// deletes this Execution.
	// +optional
	FunctionUID types.UID `json:"functionUID,omitempty"`

	// Attempts is how often the run has started.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	Attempts int32 `json:"attempts,omitempty"`

	// Runner is who claimed the latest attempt: the pod's name, an @, and the
	// time at which its process started.
	// +optional
	Runner string `json:"runner,omitempty"`

	// StartedAt is when the latest attempt was claimed.
	// +optional
	StartedAt *metav1.Time `json:"startedAt,omitempty"`

	// CompletedAt is when the Execution reached its final phase.
	// +optional
	CompletedAt *metav1.Time `json:"completedAt,omitempty"`

	// Duration is how long the code ran, such as 1.2ms.
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:Pattern=`^([0-9]{1,5}([.][0-9]{1,9})?(ns|us|µs|ms|s|m|h)){1,3}$`
	// +optional
	Duration *metav1.Duration `json:"duration,omitempty"`
}

// ExecutionPhase is how far a run has come.
//
// +kubebuilder:validation:Enum=Pending;Running;Completed;Failed
type ExecutionPhase string

// The phases of an Execution.
const (
	ExecutionPending   ExecutionPhase = "Pending"
	ExecutionRunning   ExecutionPhase = "Running"
	ExecutionCompleted ExecutionPhase = "Completed"
	ExecutionFailed    ExecutionPhase = "Failed"
)

// Finished reports whether the phase is final.
func (p ExecutionPhase) Finished() bool {
	return p == ExecutionCompleted || p == ExecutionFailed
}

// ExecutionError is why a run failed.
type ExecutionError struct {
	// Reason is for programs. The code's own failures are GuestError, Timeout,
	// MemoryLimit, LoopLimit, StackLimit, EgressDenied, InvalidInput,
	// InvalidOutput and OutputTooLarge. Others, such as FunctionNotReady,
	// RunnerLost and QueueFull, come from Davit.
	Reason string `json:"reason"`

	// Message is for people.
	// +optional
	Message string `json:"message,omitempty"`
}

// LogLine is one line that a Function logged.
type LogLine struct {
	// Level is debug, info, warn or error.
	Level string `json:"level"`

	// Message is the line's text.
	Message string `json:"message"`
}
