package js

import (
	"encoding/json"
	"testing"

	"github.com/dop251/goja"
)

func FuzzParseJSONAgreesWithGoja(f *testing.F) {
	for _, seed := range []string{
		` { "a" : [ 1 , -0, 2.5e+3, 1e400, 12345678901234567890 ] , "a" : {}, "1": [[], null, true, false] } `,
		`{"__proto__":{"a":1},"\u00e9\n":"\"\\\/\b\f\n\r\t\ud83d\ude00é😀"}`, `""`, `0`, `[1,]`, `{"a"}`, "\"\xff\"", ``,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		rt := goja.New()
		got, err := parseJSON(rt, []byte(text))
		if (err == nil) != json.Valid([]byte(text)) {
			t.Fatalf("parsing %q gave the error %v", text, err)
		}
		if err != nil {
			return
		}
		// goja replaces lone surrogates and bad bytes, so compare after a trip through its parser.
		compare, err := rt.RunString(`(got, text) => [JSON.stringify(got), text].map(
			(json) => JSON.stringify(JSON.parse(json)).replace(/\ufffd+/g, "?")).reduce((a, b) => a === b)`)
		if err != nil {
			t.Fatal(err)
		}
		call, _ := goja.AssertFunction(compare)
		if same, err := call(nil, got, rt.ToValue(text)); err != nil || !same.ToBoolean() {
			t.Errorf("%q was read as %v (%v)", text, got.Export(), err)
		}
	})
}

func TestParseJSONKeepsLoneSurrogates(t *testing.T) {
	const text = `["\ud800x"]`
	rt := goja.New()
	value, err := parseJSON(rt, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := stringify(rt, value); err != nil || string(got) != text {
		t.Errorf("got %s, %v", got, err)
	}
}
