// Package builds turns a Function's source into a record: a ConfigMap that
// holds the artifact, its digest in a registry, or the compile error. Builds run
// in the manager's jailed workers or in Jobs. They write no status, so a stale
// result cannot land.
package builds

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/buildkey"
	"davit.dev/davit/internal/names"
)

// Host is where builds run.
type Host interface {
	// Ensure sees to it that a build without a record is under way. It never
	// waits for the build, and starts it again if it broke.
	Ensure(ctx context.Context, build Build) (Progress, error)
	// Release ends a Function's builds, except the current one.
	Release(ctx context.Context, function client.ObjectKey, current Current) error
	// Vacate removes what the builds of a namespace share, once it has no Function.
	Vacate(ctx context.Context, namespace string) error
	// Changes returns sources that wake a Function when its build moves on.
	Changes() []source.Source
}

// Current is the build of a Function's present source. The zero value is none.
type Current struct {
	Name string
	// Hosted says that Ensure has just taken care of it.
	Hosted bool
	// Settled says that the cache shows its outcome in the Function's status.
	Settled bool
}

// Build is one source of one Function.
type Build struct {
	// Key stands for all that decides the outcome, and Name is its record's.
	Key, Name string
	Function  client.ObjectKey
	// Source has no code if From is set.
	Source builder.Source
	// From is where a built module is pulled, and To the store that keeps the result.
	From, To Location

	tenant v1alpha1.TenantSpec
	owner  metav1.OwnerReference
}

// Location is a place in a registry. The zero value is none.
type Location struct {
	Reference string
	// Secret names what it takes to get in, or is "".
	Secret string
}

func (l Location) identity() string { return fmt.Sprintf("%q %q", l.Reference, l.Secret) }

func locate(reference string, secret *v1alpha1.LocalReference) Location {
	if secret == nil {
		return Location{Reference: reference}
	}
	return Location{Reference: reference, Secret: secret.Name}
}

// Origin returns the Location of a Function's sourceFrom.oci.
func Origin(function *v1alpha1.Function) Location {
	if from := function.Spec.SourceFrom; from != nil && from.OCI != nil {
		return locate(from.OCI.Reference, from.OCI.SecretRef)
	}
	return Location{}
}

// Store returns the Location of a Tenant's artifacts.oci.
func Store(tenant v1alpha1.TenantSpec) Location {
	if store := tenant.Artifacts.OCI; store != nil {
		return locate(store.Repository, store.SecretRef)
	}
	return Location{}
}

// New returns the build of a Function whose source, unless it is pulled, is code.
func New(function *v1alpha1.Function, code []byte, tenant v1alpha1.TenantSpec) Build {
	build := Build{
		Function: client.ObjectKeyFromObject(function),
		Source:   builder.Source{Language: function.Spec.Language, Code: code},
		From:     Origin(function),
		tenant:   tenant,
		owner:    owned.ControlledBy(functionKind, function),
	}
	if build.isSlow() {
		build.To = Store(tenant)
	}
	build.Key = build.key(function)
	build.Name = recordName(function, build.Key)
	if build.pulls() {
		// A generation that is built again gets the module that its tag first named.
		build.From.Reference = cmp.Or(function.Status.ResolvedSource, build.From.Reference)
	}
	return build
}

func (b Build) key(function *v1alpha1.Function) string {
	facts := buildkey.Build{Language: b.Source.Language, Code: b.Source.Code, Store: b.To.identity(), Origin: b.From.identity()}
	if b.pulls() && !strings.Contains(b.From.Reference, "@") {
		// A tag may have moved since any other generation looked.
		facts.Origin += fmt.Sprint(" ", function.UID, " ", function.Generation)
	}
	return facts.Key()
}

// recordName covers the Function's UID, so that nothing left by a namesake is taken for its result.
func recordName(function *v1alpha1.Function, key string) string {
	return names.Child(function.Name, owned.Hash([]string{string(function.UID), key}))
}

func (b Build) pulls() bool { return b.From.Reference != "" }

// isSlow reports whether a build needs a compiler or a registry, and so in a cluster a Job.
func (b Build) isSlow() bool {
	return b.pulls() || b.Source.Language == v1alpha1.LanguageAssemblyScript
}

// home is where the artifact's content ends up, unless that is in the record.
func (b Build) home() Location { return cmp.Or(b.To, b.From) }

const functionKind = "Function"

func (b Build) objectMeta(name, component string) metav1.ObjectMeta {
	labels := owned.Labels(component)
	labels[names.LabelFunction] = names.LabelValue(b.Function.Name)
	return metav1.ObjectMeta{
		Name: name, Namespace: b.Function.Namespace, Labels: labels, OwnerReferences: []metav1.OwnerReference{b.owner},
	}
}

func (b Build) recordMeta() metav1.ObjectMeta { return b.objectMeta(b.Name, names.ComponentArtifact) }

// itself turns a signal about a Function into its request.
func itself(_ context.Context, function client.ObjectKey) []reconcile.Request {
	return []reconcile.Request{{NamespacedName: function}}
}
