package owned

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
)

// Hash returns a short fingerprint of an API object or a part of one.
func Hash(value any) string {
	encoded, _ := json.Marshal(value) // API objects always encode.
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:5])
}

// covers reports whether actual has everything that desired sets. Further
// fields are the API server's defaults, but a further list item is drift.
func covers(actual, desired any) bool {
	switch desired := desired.(type) {
	case nil:
		return true
	case map[string]any:
		fields, _ := actual.(map[string]any)
		for name, value := range desired {
			if !covers(fields[name], value) {
				return false
			}
		}
		return true
	case []any:
		items, _ := actual.([]any)
		if len(items) != len(desired) {
			return false
		}
		for i, item := range desired {
			if !covers(items[i], item) {
				return false
			}
		}
		return true
	default:
		return actual == desired
	}
}
