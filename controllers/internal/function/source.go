package function

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/internal/conditions"
)

// sourceError says that there is no source to build.
type sourceError struct{ builds.Progress }

func (e *sourceError) Error() string { return e.Verdict.Message }

func awaitSource(format string, args ...any) error {
	return &sourceError{builds.Progress{
		Phase:   v1alpha1.FunctionPending,
		Verdict: conditions.Reconciling(v1alpha1.ReasonSourceUnavailable, fmt.Sprintf(format, args...)),
	}}
}

// source returns a Function's code as it is now.
func (r *Reconciler) source(ctx context.Context, function *v1alpha1.Function) (source builder.Source, err error) {
	source.Language = string(function.Spec.Language)
	switch from := function.Spec.SourceFrom; {
	case from == nil:
		source.Code = []byte(function.Spec.Source)
	case from.ConfigMapKeyRef != nil:
		source.Code, err = r.readConfigMap(ctx, function.Namespace, *from.ConfigMapKeyRef)
	default:
		err = &sourceError{builds.Progress{
			Phase: v1alpha1.FunctionFailed,
			Verdict: conditions.Stalled(v1alpha1.ReasonSourceUnavailable,
				"This release cannot pull sourceFrom.oci; use sourceFrom.configMapKeyRef"),
		}}
	}
	return source, err
}

func (r *Reconciler) readConfigMap(ctx context.Context, namespace string, ref v1alpha1.KeyReference) ([]byte, error) {
	var configMap corev1.ConfigMap
	err := r.Client.Live.Get(ctx, client.ObjectKey{Namespace: namespace, Name: ref.Name}, &configMap)
	if apierrors.IsNotFound(err) {
		return nil, awaitSource("ConfigMap %s does not exist; create it, or correct sourceFrom", ref.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the source from ConfigMap %s: %w", ref.Name, err)
	}
	if text, found := configMap.Data[ref.Key]; found {
		return []byte(text), nil
	}
	if content, found := configMap.BinaryData[ref.Key]; found {
		return content, nil
	}
	return nil, awaitSource("ConfigMap %s has no key %s; add it, or correct sourceFrom", ref.Name, ref.Key)
}
