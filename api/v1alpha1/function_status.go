package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// FunctionStatus tells how a Function's build went and what serves its calls.
type FunctionStatus struct {
	CommonStatus `json:",inline"`

	// Phase is how far the current spec has come: Pending, Compiling, then
	// Ready or Failed. An older build may serve meanwhile; see artifact.
	// +optional
	Phase FunctionPhase `json:"phase,omitempty"`

	// CompileError is what the compiler said about the current code, with line
	// and column. A long report is cut short.
	// +optional
	CompileError string `json:"compileError,omitempty"`

	// BuildKey is a hash of the current language, code and toolchain. The
	// current code serves when artifact.buildKey equals it.
	// +optional
	BuildKey string `json:"buildKey,omitempty"`

	// ResolvedSource is sourceFrom.oci.reference pinned to the digest that it
	// had for this generation.
	// +optional
	ResolvedSource string `json:"resolvedSource,omitempty"`

	// ABI is the contract of the code that serves, as detected when it was
	// built: mechanics, handle, alga or wasi.
	// +optional
	ABI ABI `json:"abi,omitempty"`

	// Artifact is the build that serves calls now. Without one, calls fail
	// with FunctionNotReady.
	// +optional
	Artifact *Artifact `json:"artifact,omitempty"`

	// RetainedArtifacts are earlier builds, newest first. Going back to the
	// code of one of them needs no build.
	// +listType=atomic
	// +optional
	RetainedArtifacts []Artifact `json:"retainedArtifacts,omitempty"`

	// URL is where pods in the cluster call the Function.
	// +optional
	URL string `json:"url,omitempty"`

	// UpdatedAt is when Davit first saw the current generation.
	// +optional
	UpdatedAt *metav1.Time `json:"updatedAt,omitempty"`
}

// FunctionPhase is how far a Function's current spec has come.
//
// +kubebuilder:validation:Enum=Pending;Compiling;Ready;Failed
type FunctionPhase string

// The phases of a Function.
const (
	FunctionPending   FunctionPhase = "Pending"
	FunctionCompiling FunctionPhase = "Compiling"
	FunctionReady     FunctionPhase = "Ready"
	FunctionFailed    FunctionPhase = "Failed"
)

// ABI is the contract between a Function's code and Davit.
//
// +kubebuilder:validation:Enum=mechanics;handle;alga;wasi
type ABI string

// The ABIs that Davit detects.
const (
	ABIMechanics ABI = "mechanics"
	ABIHandle    ABI = "handle"
	ABIAlga      ABI = "alga"
	ABIWASI      ABI = "wasi"
)

// Artifact is one immutable build of a Function.
type Artifact struct {
	// Digest is the SHA-256 of the built code, as sha256:<hex>. Runners check
	// it before they run anything.
	Digest string `json:"digest"`

	// Size is the length of the built code in bytes, before compression.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	Size int64 `json:"size,omitempty"`

	// ConfigMap names the ConfigMap that records the build. It holds the code
	// too, unless oci is set.
	// +optional
	ConfigMap string `json:"configMap,omitempty"`

	// OCI is the reference, by digest, of the OCI artifact that holds the code.
	// +optional
	OCI string `json:"oci,omitempty"`

	// PullSecret names the Secret with which runners pull oci.
	// +optional
	PullSecret string `json:"pullSecret,omitempty"`

	// BuildKey is a hash of the language, code and toolchain that it came from.
	// +optional
	BuildKey string `json:"buildKey,omitempty"`

	// ABI is the contract that the code follows.
	// +optional
	ABI ABI `json:"abi,omitempty"`
}
