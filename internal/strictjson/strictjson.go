// Package strictjson decodes JSON so that no misspelt field is ignored.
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
		return err
	}
	return errors.Join(faults...)
}
