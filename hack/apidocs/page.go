package main

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const preface = `<!-- Generated from the comments in api/v1alpha1 by "make manifests". Do not edit. -->

# API reference

Every field of every kind. ` + "`kubectl explain`" + ` shows the same text, and the [CRDs](../config/crd/bases) also hold the
patterns that names must match. In a path, ` + "`[]`" + ` stands for each item of a list and ` + "`*`" + ` for each value of a map.

`

// standardLists hold Kubernetes' own types, whose fields it documents itself.
var standardLists = map[string]string{"conditions": "Condition", "tolerations": "Toleration"}

func page(crds []crd) []byte {
	out := bytes.NewBufferString(preface)
	for _, crd := range crds {
		fmt.Fprintf(out, "- [%s](#%s)\n", crd.Spec.Names.Kind, crd.Spec.Names.Singular)
	}
	for _, crd := range crds {
		writeKind(out, crd)
	}
	return out.Bytes()
}

func writeKind(out *bytes.Buffer, crd crd) {
	names := crd.Spec.Names
	fmt.Fprintf(out, "\n## %s\n", names.Kind)
	for _, version := range crd.Spec.Versions {
		root := version.Schema.Root
		fmt.Fprintf(out, "\n%s See [its page](%s.md) for an example.\n\n", prose(root.Description), names.Singular)
		fmt.Fprintf(out, "- API version: `%s/%s`\n- Scope: %s\n", crd.Spec.Group, version.Name, crd.Spec.Scope)
		for _, name := range names.ShortNames {
			fmt.Fprintf(out, "- Short name: `%s`\n", name)
		}
		for _, rule := range root.rules() {
			fmt.Fprintf(out, "- Rule: %s\n", rule)
		}
		for _, part := range []string{"spec", "status"} {
			out.WriteString("\n| Field | Type | Default | Meaning | Rules |\n|---|---|---|---|---|\n")
			writeField(out, "", part, root)
		}
	}
}

// writeField writes the row of one of parent's fields, and then those of the fields inside it.
func writeField(out *bytes.Buffer, prefix, name string, parent schema) {
	field, path := parent.Properties[name], prefix+name
	if standard, found := standardLists[name]; found {
		field.Items = &schema{Type: standard}
	}
	fallback := field.defaultValue()
	if slices.Contains(parent.Required, name) {
		fallback = "required"
	}
	fmt.Fprintf(out, "| `%s` | %s | %s | %s | %s |\n",
		path, field.typeName(), fallback, prose(field.Description), strings.Join(field.rules(), "<br>"))
	switch {
	case field.Items != nil:
		field, path = *field.Items, path+"[]"
	case field.Values != nil:
		field, path = *field.Values, path+".*"
	}
	for _, child := range slices.Sorted(maps.Keys(field.Properties)) {
		writeField(out, path+".", child, field)
	}
}

var markup = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "<", "&lt;")

// prose makes plain text safe for one cell of a table.
func prose(text string) string { return markup.Replace(strings.Join(strings.Fields(text), " ")) }
