package asc_test

import (
	_ "embed"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

//go:embed testdata/api.ts
var usesOfTheAPI string

func TestGoodInputGivesWhatJSONAsGives(t *testing.T) {
	ours := load(t, guest.ABIHandle, testguest.AssemblyScript(t, usesOfTheAPI))
	theirs := load(t, guest.ABIHandle, testguest.WithJSONAs(t, usesOfTheAPI))
	for _, use := range []string{"scalars", "collections", "classes", "custom", "lazy", "dynamic", "arrays"} {
		want, err := call(t, theirs, map[string]bool{use: true})
		if err != nil || !strings.Contains(want, "\n") {
			t.Fatalf("%s gave %q and %v with json-as", use, want, err)
		}
		if got, err := call(t, ours, map[string]bool{use: true}); err != nil || got != want {
			t.Errorf("%s: %v (-json-as +ours):\n%s", use, err, cmp.Diff(want, got))
		}
	}
}

const roundTrip = `
import { JSON } from "json-as";
@json class Item { name: string = ""; price: f64 = 0; }
@json class Order {
  text: string = "";
  item: Item = new Item();
  items: Item[] = [];
  labels: Map<string, string> = new Map<string, string>();
  rows: string[][] = [];
  maps: Map<string, string>[] = [];
  fixedItems: StaticArray<Item> = [];
  fixedRows: StaticArray<string[]> = [];
  free: JSON.Obj = new JSON.Obj();
  last: i32 = 0;
}
export function handle(input: string): string { return JSON.stringify(JSON.parse<Order>(input)); }`

func TestJSONAsKeepsEveryString(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, roundTrip))
	const rest = `"fixedItems":[{"name":$,"price":0.30000000000000004},{"name":"b","price":-1e21}],"fixedRows":[[$],["b"]],"free":{"a":[$]},"last":7}`
	for _, text := range awkwardTexts() {
		quoted, _ := json.Marshal(text)
		fill := strings.NewReplacer("$", string(quoted)).Replace
		declared := fill(`{"text":$,"item":{"name":$,"price":42},"items":[{"name":$,"price":1.5},{"name":"b","price":0}],` +
			`"labels":{$:$,"z":"b"},"rows":[[$,"b"],[$]],"maps":[{$:$},{"z":"b"}],` + rest)
		shuffled := fill(`{$:$,"unknown":[{$:$}],"maps":[{$:$},{"z":"b"}],"rows":[[$,"b"],[$]],"labels":{$:$,"z":"b"},` +
			`"items":[{"price":1.5,"name":$},{"name":"b"}],"item":{"price":42,$:1,"name":$},"text":$,` + rest)
		mixed := strings.Replace(declared, fill(`[{"name":$,"price":1.5}`), fill(`[{"price":1.5,"name":$}`), 1)
		for _, input := range []string{declared, shuffled, mixed} {
			output, err := program.Run(t.Context(), []byte(input), guest.DefaultLimits(), nil)
			if err != nil {
				t.Fatalf("%s: %v", input, err)
			}
			if diff := cmp.Diff(parse(t, declared), parse(t, string(output))); diff != "" {
				t.Fatalf("%s: %s", input, diff)
			}
		}
	}
}

// awkwardTexts puts each piece at every offset of two blocks, near the end and far from it.
func awkwardTexts() (texts []string) {
	for _, piece := range []string{"👋", "👋👋", "語", `\`, `\\`, `"`, `\"`, `"\`, `\"}],`, "[{", "\n\x00"} {
		for before := range 8 {
			for _, after := range []int{0, 1, 9} {
				texts = append(texts, strings.Repeat("x", before)+piece+strings.Repeat("y", after))
			}
		}
	}
	return texts
}

func parse(t *testing.T, text string) (value any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}
