package offline

import (
	"errors"
	"strings"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner"
	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
)

// Check returns the faults of a Set that no schema can see, and that keep it from running here.
func Check(set *manifest.Set) error {
	faults := specFaults(set)
	for _, function := range set.Functions {
		_, unreadable := sourceOf(set, &function)
		_, refused := originOf(set, &function)
		if err := errors.Join(unreadable, refused); err != nil {
			faults = append(faults, set.Faultf(&function, "spec.sourceFrom", "%v", err))
		}
	}
	return errors.Join(faults...)
}

// specFaults asks the runner's own code about EndpointConfigs and Tenants.
func specFaults(set *manifest.Set) (faults []error) {
	for _, config := range set.EndpointConfigs {
		if err := runner.ValidateEndpointConfig(&config.Spec); err != nil {
			field := "spec"
			if located, ok := errors.AsType[*endpoint.FieldError](err); ok {
				field += "." + located.Field
			}
			faults = append(faults, set.Faultf(&config, field, "spec.%v", err))
		}
	}
	for _, tenant := range set.Tenants {
		if _, err := egress.NewPolicy(tenant.Spec.Egress.Hosts, tenant.Spec.Egress.CIDRs); err != nil {
			faults = append(faults, set.Faultf(&tenant, "spec.egress", "spec.egress: %v", err))
		}
	}
	return faults
}

// buildFaults places each of a compiler's diagnostics in the user's files.
func buildFaults(set *manifest.Set, function *v1alpha1.Function, err error) error {
	diagnostics := []guest.Diagnostic{{Message: err.Error()}}
	if failure, ok := errors.AsType[*guest.BuildError](err); ok {
		diagnostics = failure.Diagnostics
	}
	// The Function names its code in own, and holder has the text in field.
	own, holder, field := "spec.source", manifest.Object(function), "spec.source"
	if from := function.Spec.SourceFrom; from != nil {
		own = "spec.sourceFrom"
		if ref := from.ConfigMapKeyRef; ref != nil {
			if configMap := find(set.ConfigMaps, function.Namespace, ref.Name); configMap != nil {
				holder, field = configMap, "data."+ref.Key
			}
		}
	}
	var faults []error
	for _, diagnostic := range diagnostics {
		fault := set.Faultf(function, own, "the build failed: %s", diagnostic)
		// A library's file has a folder, and the source has none.
		if diagnostic.Line > 0 && !strings.Contains(diagnostic.File, "/") {
			if place, column, known := set.Position(holder, field, diagnostic.Line, diagnostic.Column); known {
				fault = set.Faultf(function, own, "the build failed: %s", diagnostic.Message)
				fault.Place, fault.Column = place, column
			}
		}
		faults = append(faults, fault)
	}
	return errors.Join(faults...)
}

// find returns nil if no object has the name.
func find[T any, P manifest.Pointer[T]](objects []T, namespace, name string) *T {
	for i := range objects {
		if object := P(&objects[i]); object.GetNamespace() == namespace && object.GetName() == name {
			return &objects[i]
		}
	}
	return nil
}

func tenantOf(set *manifest.Set, namespace string) *v1alpha1.Tenant {
	return find(set.Tenants, "", namespace)
}
