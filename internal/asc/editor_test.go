package asc

import (
	"regexp"
	"strings"
	"testing"
)

func TestEditorTypesNameOnlyWhatTheLibraryHas(t *testing.T) {
	var source []byte
	for _, text := range filesIn(jsonLibrary, "library/json", "") {
		source = append(source, text...)
	}
	functions, _, _ := strings.Cut(jsonTypes, "declare global")
	calls := regexp.MustCompile(`(?m)^ +(?:static |function )?(\w+)(?:<\w>)?\(`).FindAllStringSubmatch(functions, -1)
	if len(calls) == 0 {
		t.Fatal("found no declared function")
	}
	for _, call := range calls {
		if !regexp.MustCompile(`(?m)(^  |static |function )` + call[1] + `(<\w>)?\(`).Match(source) {
			t.Errorf("json-as.d.ts declares %s, which library/json lacks", call[1])
		}
	}
}
