package offline

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/internal/manifest"
)

// Build builds a Set's Functions and sorts its objects into namespaces, whose
// Executions point into the Set. It returns the namespaces even when the error
// lists Functions that do not build. Code that an earlier namespace has built
// is not built again, and serves on if its edit fails.
func Build(ctx context.Context, set *manifest.Set, earlier ...*Namespace) ([]*Namespace, error) {
	var namespaces []*Namespace
	in := func(name string) *Namespace {
		index := slices.IndexFunc(namespaces, func(n *Namespace) bool { return n.Name == name })
		if index < 0 {
			index, namespaces = len(namespaces), append(namespaces, &Namespace{Name: name})
		}
		return namespaces[index]
	}
	for _, namespace := range earlier {
		in(namespace.Name).earlier = namespace.builds
	}
	var faults []error
	for _, function := range set.Functions {
		source, err := fetch(ctx, set, &function)
		if err == nil {
			err = in(function.Namespace).Add(ctx, function, source)
		}
		if err != nil {
			faults = append(faults, buildFaults(set, &function, err))
		}
	}
	for _, config := range set.EndpointConfigs {
		objects := &in(config.Namespace).Objects
		objects.EndpointConfigs = append(objects.EndpointConfigs, config)
	}
	for _, secret := range set.Secrets {
		objects := &in(secret.Namespace).Objects
		objects.Secrets = append(objects.Secrets, secret)
	}
	for _, tenant := range set.Tenants {
		in(tenant.Name).Objects.Tenant = tenant.Spec
	}
	for i := range set.Executions {
		namespace := in(set.Executions[i].Namespace)
		namespace.Executions = append(namespace.Executions, &set.Executions[i])
	}
	return namespaces, errors.Join(faults...)
}

// sourceOf leaves out code that has to be pulled.
func sourceOf(set *manifest.Set, function *v1alpha1.Function) (builder.Source, error) {
	source := builder.Source{Language: function.Spec.Language, Code: []byte(function.Spec.Source)}
	if function.Spec.SourceFrom == nil || function.Spec.SourceFrom.ConfigMapKeyRef == nil {
		return source, nil
	}
	ref := function.Spec.SourceFrom.ConfigMapKeyRef
	configMap := find(set.ConfigMaps, function.Namespace, ref.Name)
	if configMap == nil {
		return source, fmt.Errorf("the ConfigMap %s/%s is not among the manifests; add it with -f", function.Namespace, ref.Name)
	}
	var found bool
	if text, isText := configMap.Data[ref.Key]; isText {
		source.Code = []byte(text)
	} else if source.Code, found = configMap.BinaryData[ref.Key]; !found {
		return source, fmt.Errorf("the ConfigMap %s has no key %q in data or binaryData", ref.Name, ref.Key)
	}
	return source, nil
}
