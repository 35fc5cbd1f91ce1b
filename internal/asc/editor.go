package asc

import "encoding/json"

// Library returns the files that a source can import from "davit/", by name.
func Library() map[string]string {
	return map[string]string{"alga.ts": algaLibrary, "base64.ts": base64Library, "wire.ts": wireLibrary}
}

// Packages returns the pinned versions of the npm packages that builds use, by
// name. Editors take their types from the same ones.
func Packages() (map[string]string, error) {
	var pinned struct{ Dependencies map[string]string }
	err := json.Unmarshal(packageFile, &pinned)
	return pinned.Dependencies, err
}
