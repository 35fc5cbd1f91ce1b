package v1alpha1

import (
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// Function is a piece of extension code that Davit builds and serves. Call it
// by creating an Execution, or over HTTP at status.url.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=fn,categories=davit
// +kubebuilder:selectablefield:JSONPath=.spec.language
// +kubebuilder:selectablefield:JSONPath=.status.phase
// +kubebuilder:printcolumn:name=Language,type=string,JSONPath=.spec.language
// +kubebuilder:printcolumn:name=Phase,type=string,JSONPath=.status.phase
// +kubebuilder:printcolumn:name=Ready,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name=Message,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name=Age,type=date,JSONPath=.metadata.creationTimestamp
// +kubebuilder:printcolumn:name=ABI,type=string,JSONPath=.status.abi,priority=1
// +kubebuilder:printcolumn:name=URL,type=string,JSONPath=.status.url,priority=1
type Function struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the code and what it may do.
	Spec FunctionSpec `json:"spec"`

	// Status tells how the build went and what serves calls now.
	// +kubebuilder:default={observedGeneration:-1,phase:Pending}
	// +optional
	Status FunctionStatus `json:"status,omitzero"`
}

// FunctionList is a list of Functions.
//
// +kubebuilder:object:root=true
type FunctionList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Function `json:"items"`
}

// FunctionSpec is a Function's code and what it may do.
//
// +kubebuilder:validation:XValidation:rule="has(self.source) != has(self.sourceFrom)",message="set exactly one of source and sourceFrom"
// +kubebuilder:validation:XValidation:rule="self.language != 'wasm' || !has(self.source)",fieldPath=.source,message="a wasm module cannot be inline; use sourceFrom.configMapKeyRef or sourceFrom.oci"
// +kubebuilder:validation:XValidation:rule="self.language == 'wasm' || !has(self.sourceFrom) || !has(self.sourceFrom.oci)",fieldPath=.language,message="must be wasm, because sourceFrom.oci names a built module"
type FunctionSpec struct {
	// Description says what the Function is for. Davit only shows it.
	// +kubebuilder:validation:MaxLength=16384
	// +optional
	Description string `json:"description,omitempty"`

	// Language is what the code is written in: javascript or typescript (an ES
	// module with a default export), assemblyscript, or wasm (a built module).
	// Changing it builds the Function again.
	Language Language `json:"language"`

	// Source is the code itself, at most 512 KiB. Changing it builds the
	// Function again. Set either this or sourceFrom.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:XValidation:rule="size(bytes(self)) <= 524288",message="must be at most 512 KiB; move larger code to sourceFrom"
	// +optional
	Source string `json:"source,omitempty"`

	// SourceFrom reads the code from a ConfigMap or an OCI registry. Set either
	// this or source.
	// +optional
	SourceFrom *SourceFrom `json:"sourceFrom,omitempty"`

	// Endpoints are the names that the code may pass to endpoint(), each bound
	// to an EndpointConfig. The code can call no other.
	// +kubebuilder:validation:MaxItems=64
	// +listType=map
	// +listMapKey=name
	// +optional
	Endpoints []EndpointBinding `json:"endpoints,omitempty"`

	// Limits bound each call. The Tenant's limits cap them.
	// +kubebuilder:default={}
	// +optional
	Limits FunctionLimits `json:"limits,omitzero"`

	// UpdateStrategy says what calls get after the code changes. KeepServing
	// runs the last good build until the new one is Ready, also if the new one
	// fails. Recreate stops serving at once.
	// +kubebuilder:default=KeepServing
	// +optional
	UpdateStrategy UpdateStrategy `json:"updateStrategy,omitempty"`

	// Access says who may call status.url. Authenticated asks for a Kubernetes
	// token with the audience "davit", whose user may create functions/invoke.
	// Public admits anyone who reaches the runner, as webhooks need.
	// +kubebuilder:default=Authenticated
	// +optional
	Access Access `json:"access,omitempty"`
}

// Language is what a Function's code is written in.
//
// +kubebuilder:validation:Enum=javascript;typescript;assemblyscript;wasm
type Language string

// The languages that Davit builds.
const (
	LanguageJavaScript     Language = "javascript"
	LanguageTypeScript     Language = "typescript"
	LanguageAssemblyScript Language = "assemblyscript"
	LanguageWASM           Language = "wasm"
)

// UpdateStrategy says what serves while new code builds.
//
// +kubebuilder:validation:Enum=KeepServing;Recreate
type UpdateStrategy string

// The update strategies.
const (
	UpdateKeepServing UpdateStrategy = "KeepServing"
	UpdateRecreate    UpdateStrategy = "Recreate"
)

// Access says who may call a Function over HTTP.
//
// +kubebuilder:validation:Enum=Authenticated;Public
type Access string

// The kinds of access.
const (
	AccessAuthenticated Access = "Authenticated"
	AccessPublic        Access = "Public"
)

// SourceFrom points at code outside the Function.
//
// +kubebuilder:validation:XValidation:rule="has(self.configMapKeyRef) != has(self.oci)",message="set exactly one of configMapKeyRef and oci"
type SourceFrom struct {
	// ConfigMapKeyRef reads the code from a key of a ConfigMap's data or
	// binaryData. Editing that key builds the Function again.
	// +optional
	ConfigMapKeyRef *KeyReference `json:"configMapKeyRef,omitempty"`

	// OCI pulls a built module of at most 32 MiB from a registry that the
	// Tenant lists. The language must be wasm.
	// +optional
	OCI *OCISource `json:"oci,omitempty"`
}

// OCISource is a Wasm OCI artifact.
type OCISource struct {
	// Reference is registry/repository:tag or registry/repository@digest. A tag
	// is resolved once for each generation of the Function.
	// +kubebuilder:validation:MaxLength=512
	// +kubebuilder:validation:XValidation:rule=`self.matches('^[a-zA-Z0-9][-a-zA-Z0-9.]*(:[0-9]+)?(/[a-z0-9][-a-z0-9._]*)+(:[a-zA-Z0-9_][-a-zA-Z0-9._]*)?(@sha256:[a-f0-9]{64})?$')`,message="must look like reg.example/team/module:1, with no scheme"
	Reference string `json:"reference"`

	// SecretRef names a Secret, labelled davit.dev/credential=true, that may
	// pull the module: .dockerconfigjson or .dockercfg holds the login, and
	// ca.crt a private CA in PEM. Either key may be absent.
	// +optional
	SecretRef *LocalReference `json:"secretRef,omitempty"`
}

// EndpointBinding gives an EndpointConfig a name inside one Function.
//
// +kubebuilder:validation:XValidation:rule=`has(self.endpointConfigRef) || self.name.matches('^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$')`,fieldPath=.endpointConfigRef,message="is required, because no EndpointConfig can have this endpoint's name"
type EndpointBinding struct {
	// Name is what the code passes to endpoint().
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	Name string `json:"name"`

	// EndpointConfigRef names the EndpointConfig to call. The default is the
	// one called like this binding.
	// +optional
	EndpointConfigRef *LocalReference `json:"endpointConfigRef,omitempty"`
}

// ConfigName returns the name of the bound EndpointConfig.
func (b EndpointBinding) ConfigName() string {
	if b.EndpointConfigRef != nil {
		return b.EndpointConfigRef.Name
	}
	return b.Name
}

// FunctionLimits bound one call.
type FunctionLimits struct {
	// Timeout is how long a call may take, waiting included, such as 500ms or
	// 1m30s. Past it the call fails with Timeout. The default is 10s.
	// +kubebuilder:default="10s"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:XValidation:rule=`self.matches('^([0-9]{1,6}([.][0-9]{1,9})?(ms|s|m|h)){1,3}$') && duration(self) >= duration('1ms') && duration(self) <= duration('24h')`,message="must be a duration from 1ms to 24h, such as 500ms or 1m30s"
	// +optional
	Timeout *metav1.Duration `json:"timeout,omitempty"`

	// Memory is how much a call may hold, from 1Mi to 4Gi. Past it the call
	// fails with MemoryLimit. The default is 128Mi.
	// +kubebuilder:default="128Mi"
	// +kubebuilder:validation:XValidation:rule=`type(self) == int ? self >= 1048576 && self <= 4294967296 : self.matches('^[0-9.]{1,12}([KMG]i|[kMG])?$') && isQuantity(self) && !quantity(self).isLessThan(quantity('1Mi')) && !quantity(self).isGreaterThan(quantity('4Gi'))`,message="must be a size from 1Mi to 4Gi, such as 128Mi"
	// +optional
	Memory *resource.Quantity `json:"memory,omitempty"`

	// MaxLoopIterations is how often the loops of one activation of a
	// JavaScript function may turn in all. Past it the call fails with
	// LoopLimit. The default is 1000000.
	// +kubebuilder:default=1000000
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MaxLoopIterations int64 `json:"maxLoopIterations,omitempty"`

	// MaxRecursionDepth is how deeply JavaScript calls may nest. Past it the
	// call fails with StackLimit. The default is 512.
	// +kubebuilder:default=512
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	MaxRecursionDepth int32 `json:"maxRecursionDepth,omitempty"`

	// MaxStackSize is how many slots the JavaScript stack may hold. Past it the
	// call fails with StackLimit. The default is 10240.
	// +kubebuilder:default=10240
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	MaxStackSize int32 `json:"maxStackSize,omitempty"`
}
