package restapi

import (
	"context"
	"net/http"

	"github.com/google/uuid"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/internal/httpio"
	"davit.dev/davit/runner/internal/kube"
)

const (
	keptNames = 4096
	// pageSize bounds memory when each object may hold half a megabyte.
	pageSize = 50
)

func (a *api) function(r *http.Request) (*v1alpha1.Function, error) {
	var function v1alpha1.Function
	return &function, a.locate(r, "Function", &function)
}

// locate reads the object whose UID is the request's id. The API server finds
// objects by name only, so an id that was not seen before costs a scan.
func (a *api) locate(r *http.Request, kind string, into client.Object) error {
	id, err := uuid.Parse(r.PathValue("id"))
	if err != nil {
		return httpio.BadRequest("Invalid id %.64q: it must be a UUID", r.PathValue("id"))
	}
	uid := types.UID(id.String())
	name, found := a.knownNames.Get(uid)
	if !found {
		err := a.eachMetadata(r.Context(), kind, func(object *metav1.PartialObjectMetadata) {
			if object.UID == uid {
				name, found = object.Name, true
				a.remember(object)
			}
		})
		if err != nil {
			return err
		}
	}
	if found {
		if err := a.client.Get(r.Context(), a.client.Key(name.(string)), into); client.IgnoreNotFound(err) != nil {
			return err
		}
	}
	if into.GetUID() != uid {
		return httpio.NotFound("%s not found: %s", kind, uid)
	}
	return nil
}

func (a *api) remember(object client.Object) { a.knownNames.Add(object.GetUID(), object.GetName()) }

func (a *api) eachMetadata(ctx context.Context, kind string, visit func(*metav1.PartialObjectMetadata)) error {
	var page metav1.PartialObjectMetadataList
	page.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kind + "List"))
	return each(ctx, a.client, &page, visit)
}

// each visits the objects of the namespace, a page at a time.
func each[T runtime.Object](ctx context.Context, c *kube.Client, empty client.ObjectList, visit func(T), filters ...client.ListOption) error {
	options := (&client.ListOptions{Namespace: c.Namespace, Limit: pageSize}).ApplyOptions(filters)
	for {
		page := empty.DeepCopyObject().(client.ObjectList)
		if err := c.List(ctx, page, options); err != nil {
			return err
		}
		err := meta.EachListItem(page, func(object runtime.Object) error {
			visit(object.(T))
			return nil
		})
		if options.Continue = page.GetContinue(); err != nil || options.Continue == "" {
			return err
		}
	}
}
