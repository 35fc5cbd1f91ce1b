package function

import (
	"context"
	"fmt"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/builds"
	"davit.dev/davit/internal/conditions"
)

// sourceError says that a build lacks its source, or a Secret.
type sourceError struct{ builds.Progress }

func (e *sourceError) Error() string { return e.Verdict.Message }

func await(reason, format string, args ...any) error {
	return &sourceError{builds.Progress{
		Phase: v1alpha1.FunctionPending, Verdict: conditions.Reconciling(reason, fmt.Sprintf(format, args...)),
	}}
}

// plan returns the build of a Function's code as it is now.
func (r *Reconciler) plan(ctx context.Context, function *v1alpha1.Function, policy v1alpha1.TenantSpec,
) (_ builds.Build, err error) {
	code := []byte(function.Spec.Source)
	if from := function.Spec.SourceFrom; from != nil && from.ConfigMapKeyRef != nil {
		if code, err = r.readConfigMap(ctx, function.Namespace, *from.ConfigMapKeyRef); err != nil {
			return builds.Build{}, err
		}
	}
	build := builds.New(function, code, policy)
	return build, r.checkRegistries(ctx, build, policy)
}

func (r *Reconciler) readConfigMap(ctx context.Context, namespace string, ref v1alpha1.KeyReference) ([]byte, error) {
	var configMap corev1.ConfigMap
	err := r.Client.Live.Get(ctx, client.ObjectKey{Namespace: namespace, Name: ref.Name}, &configMap)
	if apierrors.IsNotFound(err) {
		return nil, await(v1alpha1.ReasonSourceUnavailable,
			"ConfigMap %s does not exist; create it, or correct sourceFrom", ref.Name)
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
	return nil, await(v1alpha1.ReasonSourceUnavailable,
		"ConfigMap %s has no key %s; add it, or correct sourceFrom", ref.Name, ref.Key)
}
