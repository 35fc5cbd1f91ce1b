package asc

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestEditorTypesNameOnlyWhatJSONAsHas(t *testing.T) {
	toolchain, err := findToolchain(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var source []byte
	for _, file := range []string{"index.ts", "index.d.ts"} {
		text, err := os.ReadFile(filepath.Join(toolchain, "node_modules/json-as/assembly", file))
		if err != nil {
			t.Fatal(err)
		}
		source = append(source, text...)
	}
	calls := regexp.MustCompile(`(?m)^ +(?:static |function )?(\w+)(?:<\w>)?\(`).FindAllStringSubmatch(jsonTypes, -1)
	if len(calls) == 0 {
		t.Fatal("found no declared function")
	}
	for _, call := range calls {
		if !regexp.MustCompile(`(?m)(^    |static |function )` + call[1] + `(<\w>)?\(`).Match(source) {
			t.Errorf("json-as.d.ts declares %s, which the pinned json-as lacks", call[1])
		}
	}
}
