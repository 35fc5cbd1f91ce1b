package davittest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/yaml"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
)

// stage orders objects so that each finds what it needs, and a failure is
// never one that the next object would have cured.
type stage int

const (
	foreign stage = iota // such as Secrets and ConfigMaps
	tenants
	endpoints
	functions
	runs
	stageCount
)

func stageOf(object *unstructured.Unstructured) stage {
	if object.GroupVersionKind().Group != v1alpha1.GroupVersion.Group {
		return foreign
	}
	switch object.GetKind() {
	case "Tenant":
		return tenants
	case "EndpointConfig":
		return endpoints
	case "Function":
		return functions
	}
	return runs
}

// Apply applies YAML or JSON manifests, in any order, and waits until their
// Tenant, EndpointConfigs and Functions are ready. If one cannot be, as after a
// compile error, the error holds the reason and message of its status.
//
// Apply creates the namespace if need be. It puts the objects there and names a
// Tenant after it, whatever the manifests say, so one file can serve many tests.
// It waits until ctx ends, or for two minutes an object if ctx has no deadline.
func (d *Davit) Apply(ctx context.Context, namespace, manifests string) error {
	objects, err := decode(manifests)
	if err != nil {
		return err
	}
	err = d.client.Create(ctx, &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: namespace}})
	if client.IgnoreAlreadyExists(err) != nil {
		return fmt.Errorf("creating the namespace: %w", err)
	}
	var stages [stageCount][]*unstructured.Unstructured
	for _, object := range objects {
		object.SetNamespace(namespace) // The client leaves it out for a cluster-scoped kind.
		if stageOf(object) == tenants {
			object.SetName(namespace)
		}
		stages[stageOf(object)] = append(stages[stageOf(object)], object)
	}
	for current := range stageCount {
		if err := each(ctx, stages[current], d.write); err != nil {
			return err
		}
		if current != foreign && current != runs {
			if err := each(ctx, stages[current], d.awaitReady); err != nil {
				return err
			}
		}
	}
	return nil
}

func decode(manifests string) (objects []*unstructured.Unstructured, err error) {
	decoder := yaml.NewYAMLOrJSONDecoder(strings.NewReader(manifests), len(manifests))
	for {
		var document runtime.RawExtension
		object := &unstructured.Unstructured{}
		if err = decoder.Decode(&document); err == nil && document.Raw != nil {
			err = object.UnmarshalJSON(document.Raw)
			objects = append(objects, object)
		}
		switch {
		case errors.Is(err, io.EOF) && len(objects) == 0:
			return nil, errors.New("the manifests hold no object")
		case errors.Is(err, io.EOF):
			return objects, nil
		case err != nil:
			return nil, fmt.Errorf("reading the manifests, which must be YAML or JSON text and not a path: %w", err)
		}
	}
}

func each(ctx context.Context, objects []*unstructured.Unstructured, step func(context.Context, *unstructured.Unstructured) error) error {
	for _, object := range objects {
		if err := step(ctx, object); err != nil {
			return fmt.Errorf("%s %s: %w", object.GetKind(), object.GetName(), err)
		}
	}
	return nil
}

func (d *Davit) write(ctx context.Context, object *unstructured.Unstructured) error {
	return d.client.Apply(ctx, client.ApplyConfigurationFromUnstructured(object), client.ForceOwnership)
}

func (d *Davit) awaitReady(ctx context.Context, object *unstructured.Unstructured) error {
	verdict, err := d.settle(ctx, object.GetKind(), client.ObjectKeyFromObject(object))
	if err == nil && !verdict.IsReady() {
		return fmt.Errorf("%s: %s", verdict.Reason, verdict.Message)
	}
	return err
}
