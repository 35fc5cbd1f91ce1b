package asc

import (
	_ "embed"
	"encoding/json"
)

//go:embed library/json-as.d.ts
var jsonTypes string

// Types returns, by path, the files that tell an editor what a source can import.
func Types() map[string]string {
	files := filesIn(davitLibrary, "library", "davit")
	files["json-as.d.ts"] = jsonTypes
	return files
}

// Packages returns the pinned versions of the npm packages that builds use, by
// name. Editors take their types from the same ones.
func Packages() (map[string]string, error) {
	var pinned struct{ Dependencies map[string]string }
	err := json.Unmarshal(packageFile, &pinned)
	return pinned.Dependencies, err
}
