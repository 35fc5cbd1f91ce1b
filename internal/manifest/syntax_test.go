package manifest

import (
	"strings"
	"testing"
)

func TestMalformedYAMLNamesItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"```yaml\n" + function + "```\n":                                     "code fence",
		strings.Replace(function, "Version: ", "Version:\u00a0", 1):          "no-break space",
		strings.Replace(functionJSON, "\n", "\n// a: b\n", 1):                "JSON has no comments",
		"// a\n" + functionJSON:                                              "JSON has no comments",
		function + "  description: 5":                                        "put it in quotes",
		strings.Replace(function, "kind: ", "kind:\u00a0", 1):                "no-break space",
		foreign + "---\n" + strings.Replace(function, "  name", "\tname", 1): ":8: invalid YAML or JSON: found character that cannot start any token; indent with spaces",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestCheckJSONNamesTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string][2]string{
		" \n":                  {"it is", "empty"},
		"\"caf\xe9\"":          {"it is", "not UTF-8"},
		"```json\n1\n```":      {"line 1", "code fence"},
		"{\n\"a\": 1,\n}":      {"line 3", "after the last item"},
		"[1,\n// two\n2]":      {"line 2", "no comments"},
		"{“a”: 1}":             {"line 1", `only quote is "`},
		"{\"a\":\u00a01}":      {"line 1", "plain one"},
		"[1, NaN]":             {"line 1", "NaN or Infinity"},
		"[\"a\u00a0\",\n\"b\"": {"line 2", "unexpected end of JSON input"},
	} {
		if err := CheckJSON([]byte(text)); err == nil || !strings.HasPrefix(err.Error(), want[0]) || !strings.HasSuffix(err.Error(), want[1]) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
