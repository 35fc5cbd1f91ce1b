package main

import (
	"os"
	"strings"
	"testing"
)

func TestEditsOfTheFunctionCRD(t *testing.T) {
	text, err := os.ReadFile("../../config/crd/bases/davit.dev_functions.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ old, edited, want string }{
		{"Function is a piece", "It is a piece", ""},
		{"- fn\n", "- fn\n    - fun\n", ""},
		{"name: functions.davit.dev", "name: scripts.davit.dev", "functions.davit.dev: CRD removed"},
		{"scope: Namespaced", "scope: Cluster", `Function: scope changed from "Namespaced" to "Cluster"`},
		{"kind: Function\n", "kind: Script\n", `Function: kind changed from "Function" to "Script"`},
		{"listKind: FunctionList", "listKind: List", `Function: listKind changed from "FunctionList" to "List"`},
		{"singular: function", "singular: f", `Function: singular changed from "function" to "f"`},
		{"- fn\n", "- fun\n", `Function: short name "fn" removed`},
		{"- davit\n", "- all\n", `Function: category "davit" removed`},
		{"name: v1alpha1", "name: v1", "Function v1alpha1: version not served"},
		{"served: true", "served: false", "Function v1alpha1: version not served"},
		{"      status: {}", "      {}", `Function v1alpha1: subresource "status" removed`},
		{"    - jsonPath: .spec.language\n    -", "    -", `Function v1alpha1: selectable field {"jsonPath":".spec.language"} removed`},
		{" updateStrategy:", " strategy:", "Function v1alpha1 spec.updateStrategy: field removed"},
		{"default: 10s", "default: 5s", `Function v1alpha1 spec.limits.timeout: default changed from "10s" to "5s"`},
	} {
		t.Run(test.edited, func(t *testing.T) {
			if !strings.Contains(string(text), test.old) {
				t.Fatalf("the CRD lacks %q", test.old)
			}
			edited := parse[crd](t, strings.ReplaceAll(string(text), test.old, test.edited))
			expect(t, compareCRDs([]crd{parse[crd](t, string(text))}, []crd{edited}), test.want)
		})
	}
}
