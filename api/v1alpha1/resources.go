package v1alpha1

import corev1 "k8s.io/api/core/v1"

// Resources are the compute resources of a container.
// ---
// The rules refuse a long exponent before they parse, as 1e-999999999 takes
// minutes to round. A longer pattern would pass the API server's cost limit.
type Resources struct {
	// Requests are what the scheduler reserves, such as cpu: 100m.
	// +kubebuilder:validation:MaxProperties=8
	// +kubebuilder:validation:XValidation:rule="self.all(name, type(self[name]) == int ? self[name] >= 0 : size(self[name]) <= 32 && !self[name].startsWith('-') && !self[name].matches('[eE]....') && quantity(self[name]).isLessThan(quantity('1Ei')))",message="every value must be a quantity from 0 to below 1Ei, such as 500m or 1Gi"
	// +optional
	Requests corev1.ResourceList `json:"requests,omitempty"`

	// Limits are what the container may use at most, such as memory: 1Gi.
	// +kubebuilder:validation:MaxProperties=8
	// +kubebuilder:validation:XValidation:rule="self.all(name, type(self[name]) == int ? self[name] >= 0 : size(self[name]) <= 32 && !self[name].startsWith('-') && !self[name].matches('[eE]....') && quantity(self[name]).isLessThan(quantity('1Ei')))",message="every value must be a quantity from 0 to below 1Ei, such as 500m or 1Gi"
	// +optional
	Limits corev1.ResourceList `json:"limits,omitempty"`
}

// RunnerResources are the Resources of a runner's container.
type RunnerResources = Resources
