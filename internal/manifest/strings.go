package manifest

import (
	"encoding/base64"
	"maps"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
)

const quoteIt = "put it in quotes"

// stringProblems names the keys at fault in maps of strings, of which a decoder names only the map.
func stringProblems(object *unstructured.Unstructured) (problems []problem) {
	inBase64 := map[string]bool{"metadata.labels": false, "metadata.annotations": false}
	switch object.GetKind() {
	case "ConfigMap":
		inBase64["data"], inBase64["binaryData"] = false, true
	case "Secret":
		inBase64["data"], inBase64["stringData"] = true, false
	}
	for _, field := range slices.Sorted(maps.Keys(inBase64)) {
		found, _, _ := unstructured.NestedFieldNoCopy(object.Object, strings.Split(field, ".")...)
		values, _ := found.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(values)) {
			path := field + "[" + key + "]"
			if text, isText := values[key].(string); !isText && values[key] != nil {
				problems = append(problems, problem{path, path + " must be a string; " + quoteIt})
			} else if _, err := base64.StdEncoding.DecodeString(text); err != nil && inBase64[field] {
				problems = append(problems, problem{path, path + " must be in base64; encode it, or use a field for plain text"})
			}
		}
	}
	return problems
}
