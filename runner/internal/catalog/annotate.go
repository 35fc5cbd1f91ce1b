package catalog

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"golang.org/x/time/rate"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/salvage"
	"davit.dev/davit/runner/internal/kube"
)

// A Function's writes are rationed, since another runner, admission or a GitOps tool may undo each.
const (
	reportBurst    = 8
	reportInterval = 5 * time.Minute
)

// errNotNow says that a report has to wait, though nothing is wrong.
var errNotNow = errors.New("the Function has changed, or was written too often")

// annotator reports in an annotation of the Function. That takes no right beyond
// those of the REST API, and leaves the status to the manager.
type annotator struct {
	client   *kube.Client
	limiters sync.Map // a Function's name to *rate.Limiter
}

func (a *annotator) report(ctx context.Context, function *Function, failure artifact.LoadFailure) error {
	withdrawing := failure == artifact.LoadFailure{}
	entry, _ := a.limiters.LoadOrStore(function.Name, rate.NewLimiter(rate.Every(reportInterval), reportBurst))
	limiter := entry.(*rate.Limiter)
	// A report leaves a write for its withdrawal, so that a recovery shows at once.
	if left := limiter.Tokens(); left < 1 || left < 2 && !withdrawing {
		return errNotNow
	}
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	// Go's types would spell a duration anew, which is an edit of the spec.
	object := &unstructured.Unstructured{}
	object.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind("Function"))
	if err := a.client.Get(ctx, a.client.Key(function.Name), object); err != nil {
		return client.IgnoreNotFound(err)
	}
	if object.GetResourceVersion() != function.version {
		return errNotNow
	}
	if salvage.Fault(object) != "" {
		// It was not read as it is stored, and its status says so.
		return nil
	}
	if path := []string{"metadata", "annotations", names.AnnotationLoadFailure}; withdrawing {
		unstructured.RemoveNestedField(object.Object, path...)
	} else if err := unstructured.SetNestedField(object.Object, failure.Annotation(), path...); err != nil {
		return err
	}
	limiter.Allow()
	switch err := a.client.Update(ctx, object, client.FieldOwner(names.Runner)); {
	case apierrors.IsConflict(err):
		return errNotNow
	case err != nil:
		return fmt.Errorf("annotating the Function: %w", err)
	default:
		return nil
	}
}

func (a *annotator) forget(function string) { a.limiters.Delete(function) }
