package terminal

import (
	"encoding/json"
	"maps"
	"testing"

	"sigs.k8s.io/yaml"
)

func TestYAMLKeepsItsValueThroughEscape(t *testing.T) {
	want := map[string]string{"bidi": "a\u202eb", "lines": "a\n\u2066b\n", "controls": "\x1b\u009b\x7f", "word": "yes", "boat": "🚤"}
	encoded, _ := json.Marshal(want)
	text, err := YAML(encoded)
	var got map[string]string
	if err != nil || yaml.Unmarshal([]byte(Escape(text)), &got) != nil || !maps.Equal(got, want) {
		t.Errorf("got %q from %q, %v", got, text, err)
	}
}
