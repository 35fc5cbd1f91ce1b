package owned

import (
	"context"
	"encoding/json"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// annotationHash fingerprints what was last applied. Comparing fields alone
// would miss those that are no longer wanted.
const annotationHash = "davit.dev/applied-hash"

// Ensure applies each object that is missing or has drifted, in order. What
// admission changes in Davit's own write, such as an image's registry, is no drift.
func (c Client) Ensure(ctx context.Context, objects ...client.Object) error {
	for _, object := range objects {
		if err := c.EnsureExcept(ctx, object, nil); err != nil {
			return err
		}
	}
	return nil
}

// EnsureExcept is Ensure for one object, whose field at the path ceded, if
// any, is another controller's to set.
func (c Client) EnsureExcept(ctx context.Context, object client.Object, ceded []string) error {
	desired, err := c.manifest(object, ceded)
	if err != nil {
		return err
	}
	goal := goal{c, object, desired}
	// The cache may still show what Davit's last write has replaced.
	var stored client.Object
	for _, reader := range []client.Reader{c, c.Live} {
		stored = blank(object)
		switch err := reader.Get(ctx, client.ObjectKeyFromObject(object), stored); {
		case apierrors.IsNotFound(err):
			stored = nil
		case err != nil:
			return fmt.Errorf("reading %s: %w", object.GetName(), err)
		case !IsOurs(stored):
			return &ConflictError{Kind: desired.GetKind(), Name: desired.GetName()}
		case goal.isMet(stored):
			return nil
		}
	}
	if err := goal.restore(ctx, stored, ceded); err != nil {
		return fmt.Errorf("applying %s %s: %w", desired.GetKind(), desired.GetName(), err)
	}
	return nil
}

// goal is an object as Davit wants it.
type goal struct {
	client   Client
	object   client.Object
	manifest *unstructured.Unstructured
}

// deviation fingerprints the goal together with how an object differs from it.
// It is "" if the object does not differ.
func (g goal) deviation(object client.Object) string {
	actual, _ := g.client.fields(object) // The goal, which is of its kind, has converted.
	if differences := drift("", actual.Object, g.manifest.Object); len(differences) > 0 {
		return Hash([]any{g.manifest.Object, differences})
	}
	return ""
}

func (g goal) isMet(stored client.Object) bool {
	deviation := g.deviation(stored)
	admitted, _ := g.client.admitted.Load(identify(g.object))
	return deviation == "" || deviation == admitted
}

// restore writes the goal over what is stored, which is nil if there is
// nothing, and remembers what admission has made of it.
func (g goal) restore(ctx context.Context, stored client.Object, ceded []string) error {
	attempt, manifest := write{identify(g.object), Hash(g.manifest.Object)}, g.manifest.DeepCopy()
	if stored != nil {
		attempt.purpose = g.deviation(stored)
		if err := g.client.carryOver(stored, manifest, ceded); err != nil {
			return err
		}
	}
	if g.client.repeats.tooSoon(attempt) {
		return errUndone
	}
	// A manager that has just started cannot know what admission changes, so it asks.
	rehearse := stored != nil && stored.GetAnnotations()[annotationHash] == manifest.GetAnnotations()[annotationHash]
	if rehearse {
		outcome, err := g.apply(ctx, client.NewDryRunClient(g.client), manifest)
		if err != nil {
			return err
		}
		if outcome == attempt.purpose {
			g.client.admitted.Store(attempt.object, outcome)
			return nil
		}
	}
	outcome, err := g.apply(ctx, g.client, manifest)
	if err == nil {
		g.client.repeats.note(attempt)
		g.client.admitted.Store(attempt.object, outcome)
	}
	return err
}

// apply writes a manifest, and returns the deviation of the result. An apply
// leaves what others have added, such as a second container, so a spec that
// still differs is replaced whole.
func (g goal) apply(ctx context.Context, writer client.Writer, manifest *unstructured.Unstructured) (string, error) {
	result := manifest.DeepCopy()
	if err := writer.Apply(ctx, client.ApplyConfigurationFromUnstructured(result), client.ForceOwnership); err != nil {
		return "", err
	}
	if spec := manifest.Object["spec"]; len(drift("", result.Object["spec"], spec)) > 0 {
		patch, err := json.Marshal([]map[string]any{{"op": "replace", "path": "/spec", "value": spec}})
		if err != nil {
			return "", err
		}
		replaced := result.DeepCopy()
		if err := writer.Patch(ctx, replaced, client.RawPatch(types.JSONPatchType, patch)); err != nil {
			return "", err
		}
		// In a dry run, the patch has not seen the apply.
		result.Object["spec"] = replaced.Object["spec"]
	}
	// Like the cache, this drops the fields that only a newer API server knows.
	typed := blank(g.object)
	if err := runtime.DefaultUnstructuredConverter.FromUnstructured(result.Object, typed); err != nil {
		return "", err
	}
	return g.deviation(typed), nil
}

// carryOver copies a field's stored value. Leaving it out of an apply would reset it.
func (c Client) carryOver(stored client.Object, manifest *unstructured.Unstructured, path []string) error {
	if path == nil {
		return nil
	}
	live, err := c.fields(stored)
	if err != nil {
		return err
	}
	value, _, _ := unstructured.NestedFieldNoCopy(live.Object, path...)
	return unstructured.SetNestedField(manifest.Object, value, path...)
}

// manifest returns what to apply for an object.
func (c Client) manifest(object client.Object, ceded []string) (*unstructured.Unstructured, error) {
	manifest, err := c.fields(object)
	if err != nil {
		return nil, err
	}
	if ceded != nil {
		unstructured.RemoveNestedField(manifest.Object, ceded...)
	}
	return manifest, unstructured.SetNestedField(manifest.Object, Hash(manifest.Object),
		"metadata", "annotations", annotationHash)
}

// fields returns an object's kind and fields, without its status.
func (c Client) fields(object client.Object) (*unstructured.Unstructured, error) {
	kind, err := c.GroupVersionKindFor(object)
	if err != nil {
		return nil, err
	}
	content, err := runtime.DefaultUnstructuredConverter.ToUnstructured(object)
	if err != nil {
		return nil, fmt.Errorf("converting %s %s: %w", kind.Kind, object.GetName(), err)
	}
	delete(content, "status")
	fields := &unstructured.Unstructured{Object: content}
	fields.SetGroupVersionKind(kind)
	return fields, nil
}
