package bundle

import (
	"strings"
	"testing"

	"davit.dev/davit/cmd/davit/internal/terminal"
	"davit.dev/davit/internal/manifest"
)

func TestManifestsKeepTheSource(t *testing.T) {
	for source, inBlock := range map[string]bool{
		"a\n\n\tb \n":          true,
		"\n  indented\nless":   true,
		"🚤\n---\n# b: c\n\n\n": true,
		"a\x1b\u009b\n":        false,
		"a\u0085b\n":           false,
	} {
		function := Function{Name: "f", Language: "javascript", Source: source}
		for _, render := range []func() (string, error){function.JSON, function.YAML} {
			text, err := render()
			if err != nil {
				t.Fatal(err)
			}
			set, err := manifest.Read(manifest.Selection{Paths: []string{manifest.Stdin}}, strings.NewReader(terminal.Escape(text)))
			if err != nil || set.Functions[0].Spec.Source != source {
				t.Errorf("%q is lost in %q: %v", source, text, err)
			}
		}
		if text, _ := function.YAML(); strings.Contains(text, "source: |") != inBlock {
			t.Errorf("%q became %q", source, text)
		}
	}
}
