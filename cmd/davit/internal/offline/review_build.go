package offline

import (
	"context"
	"errors"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/manifest"
	"davit.dev/davit/internal/sandbox/guest"
)

// tryBuild returns why a cluster could not build a Function or store the result.
func tryBuild(ctx context.Context, set *manifest.Set, function *v1alpha1.Function) []manifest.Fault {
	source, err := fetch(ctx, set, function)
	if _, final := errors.AsType[*guest.BuildError](err); err != nil && !final {
		// The cluster may have a login or a route that this machine lacks.
		return warnings(set.Faultf(function, "spec.sourceFrom", "the module is not checked: %v", err))
	}
	var built builder.Artifact
	if err == nil {
		built, err = builder.Build(ctx, source)
	}
	if err != nil {
		return manifest.Faults(buildFaults(set, function, err))
	}

	// A pulled module stays in a registry, and a compiled one goes to the Tenant's.
	from, tenant := function.Spec.SourceFrom, tenantOf(set, function.Namespace)
	compiled := source.Language == v1alpha1.LanguageAssemblyScript
	if from != nil && from.OCI != nil || compiled && tenant != nil && tenant.Spec.Artifacts.OCI != nil {
		return nil
	}
	if _, err = artifact.NewConfigMap(metav1.ObjectMeta{}, guest.ABI(built.ABI), built.Bytes); err == nil {
		return nil
	}
	if compiled && tenant == nil {
		return warnings(buildFaults(set, function, err))
	}
	return manifest.Faults(buildFaults(set, function, err))
}

func warnings(err error) []manifest.Fault {
	faults := manifest.Faults(err)
	for i := range faults {
		faults[i] = faults[i].AsWarning()
	}
	return faults
}

// IsSource reports whether a file's extension is that of code.
func IsSource(path string) bool { return languageOf(path) != "" }
