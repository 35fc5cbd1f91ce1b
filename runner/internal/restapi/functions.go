package restapi

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/util/retry"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/runner/internal/httpio"
)

const (
	maxNameLength = 255
	// The CRD has the next two limits too, but the API server's refusal would quote the whole value.
	maxDescriptionLength = 16384
	maxSourceBytes       = names.MaxInlineSourceBytes
)

var sourceLanguages = []v1alpha1.Language{v1alpha1.LanguageAssemblyScript, v1alpha1.LanguageJavaScript, v1alpha1.LanguageTypeScript}

type functionRequest struct {
	Name        string            `json:"name"`
	Description string            `json:"description"`
	Language    v1alpha1.Language `json:"language"`
	Source      string            `json:"source"`
}

func (a *api) decodeFunction(r *http.Request) (functionRequest, error) {
	var request functionRequest
	if err := a.decode(r, &request); err != nil {
		return request, err
	}
	request.Language = v1alpha1.Language(strings.ToLower(string(request.Language)))
	switch {
	case strings.TrimSpace(request.Name) == "" || utf8.RuneCountInString(request.Name) > maxNameLength:
		return request, httpio.BadRequest("name is required, and may have up to %d characters", maxNameLength)
	case request.Language == "":
		return request, httpio.BadRequest("language is required")
	case !slices.Contains(sourceLanguages, request.Language):
		return request, httpio.Refuse(http.StatusUnsupportedMediaType, "UnsupportedLanguage",
			"Unsupported language: %.64s. Supported languages: %s", request.Language, sourceLanguages)
	case request.Source == "":
		return request, httpio.BadRequest("source is required")
	case len(request.Source) > maxSourceBytes:
		return request, httpio.BadRequest("source has %d bytes, and may have at most %d KiB; apply a Function with sourceFrom for larger code",
			len(request.Source), maxSourceBytes>>10)
	case utf8.RuneCountInString(request.Description) > maxDescriptionLength:
		return request, httpio.BadRequest("description may have up to %d characters", maxDescriptionLength)
	}
	return request, nil
}

func (f functionRequest) applyTo(function *v1alpha1.Function) {
	spec := &function.Spec
	spec.Description, spec.Language, spec.Source, spec.SourceFrom = f.Description, f.Language, f.Source, nil
	metav1.SetMetaDataAnnotation(&function.ObjectMeta, names.AnnotationDisplayName, f.Name)
}

func (a *api) createFunction(r *http.Request) (any, error) {
	request, err := a.decodeFunction(r)
	if err != nil {
		return nil, err
	}
	function := &v1alpha1.Function{
		ObjectMeta: metav1.ObjectMeta{Namespace: a.client.Namespace, Name: objectName(request.Name)},
		Spec:       v1alpha1.FunctionSpec{UpdateStrategy: v1alpha1.UpdateRecreate},
	}
	request.applyTo(function)

	a.naming.Lock()
	defer a.naming.Unlock()
	if err := a.checkNameIsFree(r.Context(), request.Name, ""); err != nil {
		return nil, err
	}
	err = a.client.Create(r.Context(), function)
	if apierrors.IsAlreadyExists(err) {
		// Either another replica has just taken the name, or a renamed Function keeps its old object.
		if err := a.checkNameIsFree(r.Context(), request.Name, ""); err != nil {
			return nil, err
		}
		function.Name, function.GenerateName = "", slug(request.Name)+"-"
		err = a.client.Create(r.Context(), function)
	}
	if err != nil {
		return nil, err
	}
	a.remember(function)
	return summarizeFunction(function), nil
}

func (a *api) checkNameIsFree(ctx context.Context, name string, except types.UID) error {
	taken := false
	err := a.eachMetadata(ctx, "Function", func(other *metav1.PartialObjectMetadata) {
		taken = taken || other.UID != except && displayName(other) == name
	})
	if taken {
		return httpio.Refuse(http.StatusConflict, "Conflict", "A function named %q already exists", name)
	}
	return err
}

func (a *api) listFunctions(r *http.Request) (any, error) {
	summaries := []functionSummary{}
	err := each(r.Context(), a.client, &v1alpha1.FunctionList{}, func(function *v1alpha1.Function) {
		a.remember(function)
		summaries = append(summaries, summarizeFunction(function))
	})
	slices.SortStableFunc(summaries, func(x, y functionSummary) int { return x.CreatedAt.Compare(y.CreatedAt.Time) })
	return summaries, err
}

func (a *api) getFunction(r *http.Request) (any, error) {
	function, err := a.function(r)
	if err != nil {
		return nil, err
	}
	return expandFunction(function), nil
}

func (a *api) updateFunction(r *http.Request) (any, error) {
	function, err := a.function(r)
	if err != nil {
		return nil, err
	}
	request, err := a.decodeFunction(r)
	if err != nil {
		return nil, err
	}
	if request.Name != displayName(function) {
		a.naming.Lock()
		defer a.naming.Unlock()
		if err := a.checkNameIsFree(r.Context(), request.Name, function.UID); err != nil {
			return nil, err
		}
	}
	// The manager's status writes conflict with ours.
	err = retry.RetryOnConflict(retry.DefaultBackoff, func() error {
		if function, err = a.function(r); err != nil {
			return err
		}
		request.edit(function)
		return a.client.Update(r.Context(), function)
	})
	if err != nil {
		return nil, err
	}
	return expandFunction(function), nil
}

// edit also records whether the status will still hold, so that reads need not
// wait for the manager to say so.
func (f functionRequest) edit(function *v1alpha1.Function) {
	spec := function.Spec
	if statusIsCurrent(function) && f.Source == spec.Source && f.Language == spec.Language && f.Description != spec.Description {
		metav1.SetMetaDataAnnotation(&function.ObjectMeta, names.AnnotationSameCodeAt, strconv.FormatInt(function.Generation+1, 10))
	}
	f.applyTo(function)
	metav1.SetMetaDataAnnotation(&function.ObjectMeta, names.AnnotationUpdatedAt, time.Now().UTC().Format(time.RFC3339))
}

// deleteFunction leaves the Executions to the manager. This API hides them at once.
func (a *api) deleteFunction(r *http.Request) (any, error) {
	function, err := a.function(r)
	if err != nil {
		return nil, err
	}
	return nil, a.client.Delete(r.Context(), function, client.Preconditions{UID: &function.UID})
}
