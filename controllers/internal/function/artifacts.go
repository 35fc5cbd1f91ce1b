package function

import (
	"slices"

	"davit.dev/davit/api/v1alpha1"
)

// retained is how many earlier artifacts a Function keeps, for an instant revert.
const retained = 3

// artifacts returns the artifacts that a status names, newest first.
func artifacts(status v1alpha1.FunctionStatus) []v1alpha1.Artifact {
	var all []v1alpha1.Artifact
	if status.Artifact != nil {
		all = append(all, *status.Artifact)
	}
	return append(all, status.RetainedArtifacts...)
}

// knownDigest returns the digest that a status holds for a record, or "".
// Unlike the record, the status is beyond the reach of a tenant.
func knownDigest(status v1alpha1.FunctionStatus, record string) string {
	for _, artifact := range artifacts(status) {
		if artifact.ConfigMap == record {
			return artifact.Digest
		}
	}
	return ""
}

// serve makes an artifact, or none, the one that takes calls, and retains the one before.
func serve(status *v1alpha1.FunctionStatus, artifact *v1alpha1.Artifact) {
	earlier := artifacts(*status)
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
