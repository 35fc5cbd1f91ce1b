package owned

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
)

// Hash returns a short fingerprint of an API object or a part of one.
func Hash(value any) string {
	encoded, _ := json.Marshal(value) // API objects always encode.
	sum := sha256.Sum256(encoded)
	return hex.EncodeToString(sum[:5])
}

// neverDefaulted are the fields whose mere presence changes what runs or who reaches it.
var neverDefaulted = []string{
	"command", "envFrom", "externalIPs", "hostNetwork", "hostPID", "initContainers", "paused", "privileged", "volumes",
}

// covers reports whether actual has everything that desired sets. Further
// fields are the API server's defaults, unless they are neverDefaulted or in a
// selector. A further list item is drift.
func covers(actual, desired any) bool {
	switch desired := desired.(type) {
	case nil:
		return true
	case map[string]any:
		fields, _ := actual.(map[string]any)
		for name, value := range desired {
			if !covers(fields[name], value) || name == "selector" && !covers(value, fields[name]) {
				return false
			}
		}
		return !slices.ContainsFunc(neverDefaulted, func(name string) bool { return fields[name] != nil && desired[name] == nil })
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
