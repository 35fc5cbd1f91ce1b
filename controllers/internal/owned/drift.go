package owned

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"strconv"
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

// drift returns, by path, what actual has where it lacks something that desired
// sets. Further fields are the API server's defaults, unless they are
// neverDefaulted or in a selector. A further list item is drift.
func drift(path string, actual, desired any) map[string]any {
	found := map[string]any{}
	switch desired := desired.(type) {
	case nil:
	case map[string]any:
		fields, _ := actual.(map[string]any)
		for name, value := range desired {
			maps.Copy(found, drift(path+"."+name, fields[name], value))
			if name == "selector" && len(drift("", value, fields[name])) > 0 {
				found[path+"."+name] = fields[name]
			}
		}
		for _, name := range neverDefaulted {
			if fields[name] != nil && desired[name] == nil {
				found[path+"."+name] = fields[name]
			}
		}
	case []any:
		items, _ := actual.([]any)
		if len(items) != len(desired) {
			return map[string]any{path: actual}
		}
		for i, item := range desired {
			maps.Copy(found, drift(path+"."+strconv.Itoa(i), items[i], item))
		}
	default:
		if actual != desired {
			found[path] = actual
		}
	}
	return found
}
