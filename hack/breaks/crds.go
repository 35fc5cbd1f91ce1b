package main

import (
	"slices"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
)

type (
	crd     = apiextensionsv1.CustomResourceDefinition
	version = apiextensionsv1.CustomResourceDefinitionVersion
)

func compareCRDs(before, after []crd) (found changes) {
	for _, old := range before {
		// The name holds the plural and the group.
		if i := slices.IndexFunc(after, func(other crd) bool { return other.Name == old.Name }); i >= 0 {
			found.crd(old.Spec, after[i].Spec)
		} else {
			found.broke(old.Name, "CRD removed")
		}
	}
	return found
}

func (c *changes) crd(before, after apiextensionsv1.CustomResourceDefinitionSpec) {
	kind := before.Names.Kind
	c.mustStay(kind, "scope", before.Scope, after.Scope)
	c.mustStay(kind, "kind", kind, after.Names.Kind)
	c.mustStay(kind, "listKind", before.Names.ListKind, after.Names.ListKind)
	c.mustStay(kind, "singular", before.Names.Singular, after.Names.Singular)
	mustKeep(c, kind, "short name", before.Names.ShortNames, after.Names.ShortNames)
	mustKeep(c, kind, "category", before.Names.Categories, after.Names.Categories)
	for _, old := range before.Versions {
		where := kind + " " + old.Name
		i := slices.IndexFunc(after.Versions, func(other version) bool { return other.Name == old.Name })
		if i < 0 || old.Served && !after.Versions[i].Served {
			c.broke(where, "version not served")
			continue
		}
		current := after.Versions[i]
		mustKeep(c, where, "selectable field", old.SelectableFields, current.SelectableFields)
		mustKeep(c, where, "subresource", subresources(old), subresources(current))
		c.schema(place{version: where}, old.Schema.OpenAPIV3Schema, current.Schema.OpenAPIV3Schema)
	}
}

func subresources(of version) (names []string) {
	if of.Subresources != nil && of.Subresources.Status != nil {
		names = append(names, "status")
	}
	if of.Subresources != nil && of.Subresources.Scale != nil {
		names = append(names, "scale")
	}
	return names
}
