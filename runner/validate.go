package runner

import (
	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/internal/catalog"
)

// ValidateEndpointConfig says why a runner would refuse spec, naming the field.
// It does not look for the Secrets that spec names.
func ValidateEndpointConfig(spec *v1alpha1.EndpointConfigSpec) error {
	return catalog.Validate(spec)
}
