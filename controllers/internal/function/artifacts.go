package function

import (
	"slices"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
)

// retained is how many earlier artifacts a Function keeps, for an instant revert.
const retained = 3

// serve makes an artifact, or none, the one that takes calls, and retains the one before.
func serve(status *v1alpha1.FunctionStatus, artifact *v1alpha1.Artifact) {
	earlier := builds.Artifacts(*status)
	status.Artifact, status.ABI = artifact, ""
	if artifact != nil {
		status.ABI = artifact.ABI
		earlier = slices.DeleteFunc(earlier, func(other v1alpha1.Artifact) bool { return other.ConfigMap == artifact.ConfigMap })
	}
	status.RetainedArtifacts = earlier[:min(len(earlier), retained)]
}

// withdraw stops serving a record that no longer exists. Its digest is retained,
// so that nothing but the same build can take its place.
func withdraw(status *v1alpha1.FunctionStatus, record string) {
	if status.Artifact != nil && status.Artifact.ConfigMap == record {
		serve(status, nil)
	}
}
