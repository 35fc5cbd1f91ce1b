package v1alpha1

import (
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// Tenant is the platform's policy for the namespace of the same name. It is
// cluster-scoped, so that those who write Functions cannot change it. A
// namespace without one gets the defaults, which allow no outbound call.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:scope=Cluster,categories=davit
// +kubebuilder:validation:XValidation:rule="size(self.metadata.name) <= 63 && !self.metadata.name.contains('.')",message="metadata.name must be the name of a namespace: at most 63 characters, and no dots"
// +kubebuilder:printcolumn:name=Runners,type=integer,JSONPath=.status.runner.readyReplicas
// +kubebuilder:printcolumn:name=Ready,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name=Message,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name=Age,type=date,JSONPath=.metadata.creationTimestamp
// +kubebuilder:printcolumn:name=Hosts,type=string,JSONPath=.spec.egress.hosts,priority=1
type Tenant struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the policy.
	// +kubebuilder:default={}
	// +optional
	Spec TenantSpec `json:"spec,omitzero"`

	// Status tells how the namespace's runner is doing.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status TenantStatus `json:"status,omitzero"`
}

// TenantList is a list of Tenants.
//
// +kubebuilder:object:root=true
type TenantList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Tenant `json:"items"`
}

// TenantSpec is what a namespace's Functions may do, and where they run.
type TenantSpec struct {
	// Egress lists where Functions may connect. By default, nowhere.
	// +optional
	Egress Egress `json:"egress,omitzero"`

	// Limits cap the limits of every Function.
	// +kubebuilder:default={}
	// +optional
	Limits TenantLimits `json:"limits,omitzero"`

	// Runner shapes the Deployment that runs the Functions.
	// +kubebuilder:default={}
	// +optional
	Runner RunnerSpec `json:"runner,omitzero"`

	// Builds shapes the Jobs that compile AssemblyScript and pull modules.
	// +optional
	Builds BuildSpec `json:"builds,omitzero"`

	// Registries are where a Function's sourceFrom.oci may point, each as host
	// or host:port. By default, nowhere.
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=259
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^[a-zA-Z0-9][-a-zA-Z0-9.]*(:[0-9]+)?$')",message="must be a host or host:port, such as reg.example, with no scheme or path"
	// +listType=atomic
	// +optional
	Registries []string `json:"registries,omitempty"`

	// Artifacts says where built code is kept. By default it is in ConfigMaps,
	// which hold about 1 MiB after compression.
	// +optional
	Artifacts ArtifactStore `json:"artifacts,omitzero"`

	// Executions bounds how many Executions the namespace keeps.
	// +kubebuilder:default={}
	// +optional
	Executions ExecutionPolicy `json:"executions,omitzero"`
}

// Egress is an allowlist for outbound calls.
type Egress struct {
	// Hosts are the names that Functions may call, each with its subdomains.
	// An IP address allows that very address, even a private one.
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MaxLength=254
	// +kubebuilder:validation:items:XValidation:rule="isIP(self) || self.matches('^([-_\\\\pL\\\\pM\\\\pN]+[.]?)+$')",message="must be a host name or an IP address, with no scheme, port, path or *; a name covers its subdomains"
	// +listType=atomic
	// +optional
	Hosts []string `json:"hosts,omitempty"`

	// CIDRs are the non-public ranges, such as 10.96.0.0/12, to which an allowed
	// host may resolve. Other loopback, private and link-local addresses are
	// refused.
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MaxLength=64
	// +kubebuilder:validation:items:XValidation:rule="isCIDR(self)",message="must be an address range such as 10.96.0.0/12"
	// +listType=atomic
	// +optional
	CIDRs []string `json:"cidrs,omitempty"`
}

// TenantLimits are the most that a Function may ask for.
type TenantLimits struct {
	// MaxTimeout caps each Function's limits.timeout. The default is 60s.
	// +kubebuilder:default="60s"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:XValidation:rule=`self.matches('^([0-9]{1,6}([.][0-9]{1,9})?(ms|s|m|h)){1,3}$') && duration(self) >= duration('1ms') && duration(self) <= duration('24h')`,message="must be a duration from 1ms to 24h, such as 500ms or 1m30s"
	// +optional
	MaxTimeout *metav1.Duration `json:"maxTimeout,omitempty"`

	// MaxMemory caps each Function's limits.memory. The default is 512Mi.
	// +kubebuilder:default="512Mi"
	// +kubebuilder:validation:XValidation:rule=`type(self) == int ? self >= 1048576 && self <= 4294967296 : self.matches('^[0-9.]{1,12}([KMG]i|[kMG])?$') && isQuantity(self) && !quantity(self).isLessThan(quantity('1Mi')) && !quantity(self).isGreaterThan(quantity('4Gi'))`,message="must be a size from 1Mi to 4Gi, such as 128Mi"
	// +optional
	MaxMemory *resource.Quantity `json:"maxMemory,omitempty"`
}

// RunnerSpec shapes a namespace's runner pods.
//
// +kubebuilder:validation:XValidation:rule="!has(self.maxReplicas) || self.maxReplicas >= self.replicas",fieldPath=.maxReplicas,message="cannot be less than replicas"
type RunnerSpec struct {
	// Replicas is the number of pods, or the least number when maxReplicas is
	// set. The default is 1.
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	Replicas *int32 `json:"replicas,omitempty"`

	// MaxReplicas lets a HorizontalPodAutoscaler add pods, up to this number.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	MaxReplicas *int32 `json:"maxReplicas,omitempty"`

	// Resources are the CPU and memory of each pod. They are laid over Davit's
	// defaults, resource by resource.
	// +optional
	Resources Resources `json:"resources,omitzero"`

	// NodeSelector keeps the pods on nodes with these labels.
	// +optional
	NodeSelector map[string]string `json:"nodeSelector,omitempty"`

	// Tolerations let the pods run on tainted nodes.
	// +listType=atomic
	// +optional
	Tolerations []corev1.Toleration `json:"tolerations,omitempty"`

	// RuntimeClassName runs the pods in another container runtime, such as gVisor.
	// +kubebuilder:validation:MaxLength=253
	// +optional
	RuntimeClassName string `json:"runtimeClassName,omitempty"`
}

// BuildSpec shapes the pods of a namespace's build Jobs.
type BuildSpec struct {
	// Resources are the CPU and memory of each container of a build. They are
	// laid over Davit's defaults, resource by resource. Without them, a build
	// fits itself to the namespace's LimitRanges.
	// +optional
	Resources Resources `json:"resources,omitzero"`
}

// ArtifactStore says where a namespace's built code is kept.
type ArtifactStore struct {
	// OCI keeps compiled and pulled modules in a registry. Scripts, and modules
	// that come from a ConfigMap, stay in ConfigMaps.
	// +optional
	OCI *OCIStore `json:"oci,omitempty"`
}

// OCIStore is a repository for built modules.
type OCIStore struct {
	// Repository is registry/path, with no tag, such as reg.example/davit/shop.
	// +kubebuilder:validation:MaxLength=255
	// +kubebuilder:validation:XValidation:rule=`self.matches('^[a-zA-Z0-9][-a-zA-Z0-9.]*(:[0-9]+)?(/[a-z0-9][-a-z0-9._]*)+$')`,message="must look like reg.example/davit/shop, with no scheme or tag"
	Repository string `json:"repository"`

	// SecretRef names a Secret in the Tenant's namespace, labelled
	// davit.dev/credential=true, that may push to and pull from the repository:
	// .dockerconfigjson or .dockercfg holds the login, and ca.crt a private CA
	// in PEM.
	// +optional
	SecretRef *LocalReference `json:"secretRef,omitempty"`
}

// ExecutionPolicy bounds the Executions of a namespace. Pruning touches only
// those made with generateName, since a GitOps tool would create a named one
// again, and so run it again.
type ExecutionPolicy struct {
	// TTLSecondsAfterFinished deletes an Execution made with generateName this
	// long after it ends, unless it sets its own. The default is 86400, a day.
	// +kubebuilder:default=86400
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	TTLSecondsAfterFinished *int32 `json:"ttlSecondsAfterFinished,omitempty"`

	// HistoryLimit is how many finished Executions made with generateName each
	// Function keeps. The oldest go first, within about a minute. The default
	// is 100.
	// +kubebuilder:default=100
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	HistoryLimit *int32 `json:"historyLimit,omitempty"`

	// MaxPending is how many Executions may wait at once. Further ones fail with
	// QueueFull after a few seconds. The default is 1000.
	// +kubebuilder:default=1000
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	MaxPending *int32 `json:"maxPending,omitempty"`
}

// TenantStatus tells how a namespace's runner is doing.
type TenantStatus struct {
	CommonStatus `json:",inline"`

	// Runner counts the runner's pods. It is absent while the namespace has no
	// Function, and so no runner.
	// +optional
	Runner *RunnerStatus `json:"runner,omitempty"`
}

// RunnerStatus counts a runner's pods.
type RunnerStatus struct {
	// Replicas is how many pods there should be.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	Replicas int32 `json:"replicas"`

	// ReadyReplicas is how many pods take calls.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	ReadyReplicas int32 `json:"readyReplicas"`
}
