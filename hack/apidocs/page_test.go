package main

import (
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

const widget = `
spec:
  names: {kind: Widget, singular: widget}
  versions:
  - schema:
      openAPIV3Schema:
        properties:
          spec:
            type: object
            required: [parts]
            properties:
              parts:
                type: array
                maxItems: 4
                items:
                  type: object
                  x-kubernetes-validations: [{fieldPath: .size, message: is too big}]
                  properties:
                    size: {type: integer, default: 0, minimum: 0, description: "a|b\n<c> *"}
`

func TestRows(t *testing.T) {
	var kind crd
	if err := yaml.Unmarshal([]byte(widget), &kind); err != nil {
		t.Fatal(err)
	}
	got := string(page([]crd{kind}))
	for _, row := range []string{
		"| `spec.parts` | list of object | required |  | at most 4 items<br>each: `size`: is too big |\n",
		"| `spec.parts[].size` | integer | `0` | a\\|b &lt;c> \\* | at least 0 |\n",
	} {
		if !strings.Contains(got, row) {
			t.Errorf("the row\n%sis not in\n%s", row, got)
		}
	}
}
