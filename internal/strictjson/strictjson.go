// Package strictjson decodes JSON so that no misspelt field is ignored,
// and words type mismatches in JSON's own terms.
package strictjson

import (
	"errors"

	"sigs.k8s.io/json"
)

// Unmarshal decodes data into target. Unlike encoding/json, it matches field
// names by letter case, and refuses unknown and repeated fields.
func Unmarshal(data []byte, target any) error {
	faults, err := json.UnmarshalStrict(data, target)
	if err != nil {
		return Explain(err)
	}
	return errors.Join(faults...)
}

// UnmarshalKnown is for formats that must accept unknown fields. It matches names
// by letter case too, and returns the paths of the first 100 fields that it skipped.
func UnmarshalKnown(data []byte, target any) (skipped []string, _ error) {
	faults, err := json.UnmarshalStrict(data, target, json.DisallowUnknownFields)
	for _, fault := range faults {
		if field, ok := errors.AsType[json.FieldError](fault); ok {
			skipped = append(skipped, field.FieldPath())
		}
	}
	return skipped, Explain(err)
}
