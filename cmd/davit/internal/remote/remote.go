// Package remote does in a cluster's namespace what the users' commands ask for.
package remote

import (
	"context"
	"errors"
	"fmt"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/fields"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/watch"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/cache"
	watchtools "k8s.io/client-go/tools/watch"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/salvage"
)

// Namespace is a client for one namespace. It needs no discovery, which would cost each command a round trip.
type Namespace struct {
	name  string
	davit rest.Interface
	core  corev1client.CoreV1Interface
}

// Connect makes no request yet.
func Connect(config *rest.Config, namespace string) (*Namespace, error) {
	core, err := corev1client.NewForConfig(config)
	if err != nil {
		return nil, err
	}
	scheme := runtime.NewScheme()
	if err := v1alpha1.AddToScheme(scheme); err != nil {
		return nil, err
	}
	config = salvage.Config(config)
	config.APIPath, config.GroupVersion = "/apis", &v1alpha1.GroupVersion
	config.NegotiatedSerializer = serializer.NewCodecFactory(scheme).WithoutConversion()
	davit, err := rest.RESTClientFor(config)
	return &Namespace{name: namespace, davit: davit, core: core}, err
}

// Function returns a Function, or nil for a user who may call it or read its logs, but not its code.
func (n *Namespace) Function(ctx context.Context, name string) (*v1alpha1.Function, error) {
	function := &v1alpha1.Function{}
	err := n.davit.Get().Namespace(n.name).Resource("functions").Name(name).Do(ctx).Into(function)
	switch {
	case apierrors.IsForbidden(err):
		return nil, nil
	case apierrors.IsNotFound(err) && apierrors.IsUnexpectedServerError(err):
		return nil, errors.New("this cluster has no Functions API; install Davit, or choose another --context")
	case apierrors.IsNotFound(err):
		return nil, fmt.Errorf("the namespace %s has no Function %s; apply it, or choose another --namespace", n.name, name)
	case err != nil:
		return nil, fmt.Errorf("reading the Function: %w", err)
	}
	return function, nil
}

// FunctionNames lists the namespace's Functions.
func (n *Namespace) FunctionNames(ctx context.Context) (names []string, err error) {
	var list v1alpha1.FunctionList
	err = n.davit.Get().Namespace(n.name).Resource("functions").Do(ctx).Into(&list)
	for _, function := range list.Items {
		names = append(names, function.Name)
	}
	return names, err
}

// Siblings lists the names of the cluster's namespaces.
func (n *Namespace) Siblings(ctx context.Context) (names []string, err error) {
	list, err := n.core.Namespaces().List(ctx, metav1.ListOptions{})
	if err != nil {
		return nil, err
	}
	for _, namespace := range list.Items {
		names = append(names, namespace.Name)
	}
	return names, nil
}

func (n *Namespace) executions(field, value string) *cache.ListWatch {
	return cache.NewListWatchFromClient(n.davit, "executions", n.name, fields.OneTermEqualSelector(field, value))
}

// until shows visit each change after a resource version, through broken connections, until it is done.
func until(ctx context.Context, executions *cache.ListWatch, version string,
	visit func(change watch.EventType, execution *v1alpha1.Execution) (done bool, err error),
) error {
	_, err := watchtools.Until(ctx, version, executions, func(event watch.Event) (bool, error) {
		execution, ok := event.Object.(*v1alpha1.Execution)
		if !ok {
			return false, apierrors.FromObject(event.Object)
		}
		return visit(event.Type, execution)
	})
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
