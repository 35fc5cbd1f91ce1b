package builder

import (
	"errors"
	"strings"
	"testing"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/testguest"
)

func TestBuildDetectsTheABI(t *testing.T) {
	for _, test := range []struct {
		language v1alpha1.Language
		code     string
		abi      v1alpha1.ABI
	}{
		{"javascript", "export default (a) => a", v1alpha1.ABIMechanics},
		{"typescript", "export default (a: number): number => a", v1alpha1.ABIMechanics},
		{"assemblyscript", testguest.Echo, v1alpha1.ABIHandle},
		{"wasm", string(testguest.Go(t, testguest.GoWASIEcho)), v1alpha1.ABIWASI},
	} {
		built, err := Build(t.Context(), Source{Language: test.language, Code: []byte(test.code)})
		if err != nil || built.ABI != test.abi || len(built.Bytes) == 0 {
			t.Errorf("%s gave %q with %d bytes and %v", test.language, built.ABI, len(built.Bytes), err)
		}
	}
}

func TestBuildNamesTheFault(t *testing.T) {
	for words, source := range map[string]Source{
		"main.js:2:":               {Language: "javascript", Code: []byte("\nexport default (")},
		"not a WebAssembly":        {Language: "wasm", Code: []byte("text")},
		"no entry point":           {Language: "assemblyscript", Code: []byte("export function other(): void {}")},
		`language "go" is unknown`: {Language: "go"},
	} {
		_, err := Build(t.Context(), source)
		if !errors.Is(err, ErrSource) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want an ErrSource with %q", err, words)
		}
	}
}
