// Package builds turns a Function's source into a record: a ConfigMap that
// holds the artifact or the compile error. Builds run in the manager's jailed
// workers or in Jobs. They write no status, so a stale result cannot land.
package builds

import (
	"context"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

// Host is where builds run.
type Host interface {
	// Ensure sees to it that a build without a record is under way. It never
	// waits for the build, and starts it again if it broke.
	Ensure(ctx context.Context, build Build) (Progress, error)
	// Release ends a Function's builds, except the one named keep.
	Release(ctx context.Context, function client.ObjectKey, keep string) error
	// Vacate removes what the builds of a namespace share, once it has no Function.
	Vacate(ctx context.Context, namespace string) error
	// Changes returns sources that wake a Function when its build moves on.
	Changes() []source.Source
}

// Build is one source of one Function.
type Build struct {
	// Name is the name of its record.
	Name     string
	Function client.ObjectKey
	Source   builder.Source
	// Placement is the runners': a Job handles the same untrusted code.
	Placement v1alpha1.RunnerSpec
	owner     metav1.OwnerReference
}

// New returns the build of a source with the given key. Its name covers the
// Function's UID, so that nothing left by a namesake is taken for its result.
func New(function *v1alpha1.Function, key string, code builder.Source, placement v1alpha1.RunnerSpec) Build {
	return Build{
		Name:      names.Child(function.Name, owned.Hash([]string{string(function.UID), key})),
		Function:  client.ObjectKeyFromObject(function),
		Source:    code,
		Placement: placement,
		owner: metav1.OwnerReference{
			APIVersion: v1alpha1.GroupVersion.String(), Kind: functionKind,
			Name: function.Name, UID: function.UID, Controller: new(true),
		},
	}
}

const functionKind = "Function"

func (b Build) objectMeta(name, component string) metav1.ObjectMeta {
	labels := owned.Labels(component)
	labels[names.LabelFunction] = names.LabelValue(b.Function.Name)
	return metav1.ObjectMeta{
		Name: name, Namespace: b.Function.Namespace, Labels: labels, OwnerReferences: []metav1.OwnerReference{b.owner},
	}
}

func (b Build) recordMeta() metav1.ObjectMeta { return b.objectMeta(b.Name, names.ComponentArtifact) }

// Progress is how far a build has come.
type Progress struct {
	Phase   v1alpha1.FunctionPhase
	Verdict conditions.Verdict
	// Recheck is when to call Ensure again if nothing else happens, or 0.
	Recheck time.Duration
}

// Queued is the Progress of a build that has not started.
func Queued(message string) Progress {
	return Progress{
		Phase: v1alpha1.FunctionPending, Verdict: conditions.Reconciling(v1alpha1.ReasonBuildPending, message),
	}
}

func compiling(message string) Progress {
	return Progress{
		Phase: v1alpha1.FunctionCompiling, Verdict: conditions.Reconciling(v1alpha1.ReasonCompiling, message),
	}
}

// Broken is the Progress of a build that failed through no fault of the code.
func Broken(cause string) Progress {
	return Progress{
		Phase:   v1alpha1.FunctionPending,
		Verdict: conditions.Reconciling(v1alpha1.ReasonBuildFailed, "The build will be tried again: "+cause),
	}
}

// retryDelay is the pause before a broken build starts again.
const retryDelay = 10 * time.Second
