package main

import (
	"cmp"
	"crypto/sha256"
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/utils/ptr"
)

type schema = apiextensionsv1.JSONSchemaProps

// place is a field of one version of a CRD.
type place struct{ version, path string }

func (p place) String() string {
	return strings.TrimSpace(p.version + " " + strings.TrimPrefix(p.path, "."))
}

func (p place) child(step string) place { return place{p.version, p.path + step} }

// schema compares a field and all below it. Either side is nil where there is no such field.
func (c *changes) schema(at place, before, after *schema) {
	if before == nil {
		return
	}
	where := at.String()
	if after == nil {
		c.broke(where, "field removed")
		return
	}
	if typeOf(before) != typeOf(after) {
		c.mustStay(where, "type", typeOf(before), typeOf(after))
		return
	}
	c.meaning(where, before, after)
	c.bounds(where, before, after)
	c.constraints(where, before, after)
	for _, name := range after.Required {
		if !slices.Contains(before.Required, name) {
			c.broke(at.child("."+name).String(), "newly required")
		}
	}
	for name := range before.Properties {
		c.schema(at.child("."+name), property(before, name), property(after, name))
	}
	c.schema(at.child("[]"), items(before), items(after))
	c.schema(at.child(".*"), values(before), values(after))
}

// meaning compares what decides how a value is stored and merged.
func (c *changes) meaning(where string, before, after *schema) {
	c.mustStay(where, "default", before.Default, after.Default)
	c.mustStay(where, "list type", ptr.Deref(before.XListType, "atomic"), ptr.Deref(after.XListType, "atomic"))
	c.mustStay(where, "list keys", before.XListMapKeys, after.XListMapKeys)
	if was, is := ptr.Deref(before.XMapType, "granular"), ptr.Deref(after.XMapType, "granular"); was != is && is == "atomic" {
		// A second field manager that applies a part of it meets a conflict.
		c.tightened(where, "map type set to atomic")
	} else {
		c.mustStay(where, "map type", was, is)
	}
	c.mustStay(where, "embedded resource", before.XEmbeddedResource, after.XEmbeddedResource)
	if before.Nullable {
		c.mustStay(where, "nullable", true, after.Nullable)
	}
	if ptr.Deref(before.XPreserveUnknownFields, false) && !ptr.Deref(after.XPreserveUnknownFields, false) {
		c.broke(where, "unknown fields dropped")
	}
	if len(after.Enum) > 0 {
		mustKeep(c, where, "enum value", before.Enum, after.Enum)
	}
}

func (c *changes) bounds(where string, before, after *schema) {
	const upper, lower = +1, -1
	bound(c, where, "maximum", upper, before.Maximum, after.Maximum)
	bound(c, where, "minimum", lower, before.Minimum, after.Minimum)
	bound(c, where, "maxLength", upper, before.MaxLength, after.MaxLength)
	bound(c, where, "minLength", lower, before.MinLength, after.MinLength)
	bound(c, where, "maxItems", upper, before.MaxItems, after.MaxItems)
	bound(c, where, "minItems", lower, before.MinItems, after.MinItems)
	bound(c, where, "maxProperties", upper, before.MaxProperties, after.MaxProperties)
	bound(c, where, "minProperties", lower, before.MinProperties, after.MinProperties)
}

// bound takes the direction in which the bound loosens.
func bound[T int64 | float64](c *changes, where, name string, looser int, before, after *T) {
	switch {
	case after == nil:
	case before == nil:
		c.tightened(where, "%s %s added", name, show(after))
	case cmp.Compare(*before, *after) == looser:
		c.tightened(where, "%s tightened from %s to %s", name, show(before), show(after))
	}
}

// constraints compares what has no order, so that any new form may be a tighter one.
func (c *changes) constraints(where string, before, after *schema) {
	unordered := func(s *schema) map[string]any {
		return map[string]any{
			"pattern": s.Pattern, "format": s.Format, "multipleOf": s.MultipleOf, "uniqueItems": s.UniqueItems,
			"exclusiveMaximum": s.ExclusiveMaximum, "exclusiveMinimum": s.ExclusiveMinimum,
			"allOf": s.AllOf, "anyOf": s.AnyOf, "oneOf": s.OneOf, "not": s.Not,
		}
	}
	old, absent := unordered(before), unordered(&schema{})
	for name, value := range unordered(after) {
		if text := show(value); text != show(old[name]) && text != show(absent[name]) {
			c.tightened(where, "%s set to %s", name, text)
		}
	}
	if len(before.Enum) == 0 && len(after.Enum) > 0 {
		c.tightened(where, "enum %s added", show(after.Enum))
	}
	for _, rule := range after.XValidations {
		if !slices.ContainsFunc(before.XValidations, func(other apiextensionsv1.ValidationRule) bool {
			return other.Rule == rule.Rule && show(other.OptionalOldSelf) == show(rule.OptionalOldSelf)
		}) {
			// The hash stands for a long expression, and outdates an exception when that is edited.
			hash := sha256.Sum256([]byte(rule.Rule))
			c.tightened(where, "rule %x added (%s)", hash[:4], cmp.Or(rule.Message, rule.Rule))
		}
	}
}

func typeOf(s *schema) string {
	if s.XIntOrString {
		return "integer or string"
	}
	return s.Type
}

func property(s *schema, name string) *schema {
	if found, exists := s.Properties[name]; exists {
		return &found
	}
	return nil
}

func items(s *schema) *schema {
	if s.Items == nil {
		return nil
	}
	return s.Items.Schema
}

func values(s *schema) *schema {
	if s.AdditionalProperties == nil {
		return nil
	}
	return s.AdditionalProperties.Schema
}
