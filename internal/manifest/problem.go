package manifest

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	kjson "sigs.k8s.io/json"
)

const quoteIt = "put it in quotes"

// problem is what is wrong with one field of an object.
type problem struct{ path, message string }

func unknownField(path string) problem {
	return problem{path, fmt.Sprintf("unknown field %q; check its spelling and indentation", path)}
}

func invalidFields(faults field.ErrorList) []problem {
	var problems []problem
	for _, fault := range faults {
		if text, isText := fault.BadValue.(string); isText && len(text) > validation.DNS1123SubdomainMaxLength {
			fault.BadValue = field.OmitValueType{}
		}
		message := strings.TrimPrefix(fault.Error(), "<nil>: ")
		if fault.Type == field.ErrorTypeTypeInvalid && strings.Contains(fault.Detail, "must be of type string") &&
			slices.Contains([]any{"integer", "number", "boolean"}, fault.BadValue) {
			message += "; " + quoteIt
		}
		problems = append(problems, problem{fault.Field, message})
	}
	return problems
}

func decode(text []byte, into any) []problem {
	unknown, err := kjson.UnmarshalStrict(text, into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return []problem{{mismatch.Field, err.Error()}}
	} else if err != nil {
		return []problem{{"", err.Error()}}
	}
	var problems []problem
	for _, fault := range unknown {
		if located, ok := errors.AsType[kjson.FieldError](fault); ok {
			problems = append(problems, unknownField(located.FieldPath()))
		}
	}
	return problems
}

// stringProblems names the keys at fault in maps of strings, of which a decoder names only the map.
func stringProblems(object *unstructured.Unstructured) (problems []problem) {
	inBase64 := map[string]bool{"metadata.labels": false, "metadata.annotations": false}
	switch object.GetKind() {
	case "ConfigMap":
		inBase64["data"], inBase64["binaryData"] = false, true
	case "Secret":
		inBase64["data"], inBase64["stringData"] = true, false
	}
	for _, name := range slices.Sorted(maps.Keys(inBase64)) {
		found, _, _ := unstructured.NestedFieldNoCopy(object.Object, strings.Split(name, ".")...)
		values, _ := found.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(values)) {
			path := name + "[" + key + "]"
			if text, isText := values[key].(string); !isText && values[key] != nil {
				problems = append(problems, problem{path, path + " must be a string; " + quoteIt})
			} else if _, err := base64.StdEncoding.DecodeString(text); err != nil && inBase64[name] {
				problems = append(problems, problem{path, path + " must be in base64; encode it, or use a field for plain text"})
			}
		}
	}
	return problems
}
