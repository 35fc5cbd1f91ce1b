package asc_test

import (
	_ "embed"
	"errors"
	"strings"
	"testing"

	"davit.dev/davit/internal/asc"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

//go:embed testdata/cases.ts
var cases string

type jsonCase struct{ name, text, want string }

func TestJSONGivesTheRightValue(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, cases))
	longKey, deep := strings.Repeat("k", 70_000), strings.Repeat(`{"next":`, 300)+"null"+strings.Repeat("}", 300)
	large := `"` + strings.Repeat("x", 100_000) + `"`
	for _, test := range []jsonCase{
		{"Address", `{"line1":"Main St","line2":"Flat 4"}`, `{"line1":"Main St"}`},
		{"Address", `{"l\u0069ne1":"Main St","Line1":"Flat 4"}`, `{"line1":"Main St"}`},
		{"Link", `{"url":"a\/b"}`, `{"url":"a/b"}`},
		{"Count", `{"n":null}`, `{"n":7}`},
		{"Count", `{"n":1,"n":2}`, `{"n":2}`},
		{"Event", `{"at":"2026-03-05 10:00:00+0530"}`, `{"at":"2026-03-05T04:30:00.000Z"}`},
		{"Event", `{"at":"0050-03-05t10:00:00z"}`, `{"at":"0050-03-05T10:00:00.000Z"}`},
		{"Event", `{"at":"-000001-12-31T00:00:00.000Z"}`, `{"at":"-000001-12-31T00:00:00.000Z"}`},
		{"Event", `{"at":"+275760-09-13T00:00:00.000Z"}`, `{"at":"+275760-09-13T00:00:00.000Z"}`},
		{"Loose", `{"raw":"r","value":12345678901234567891}`, `{"value":12345678901234567891,"raw":"r"}`},
		{"Loose", `{"raw":null,"value":[1]}`, `{"value":[1],"raw":null}`},
		{"Chain", deep, deep},
		{"Count", `{"skipped":` + strings.Repeat(`[{"a":`, 20_000) + "1" + strings.Repeat("}]", 20_000) + `,"n":1}`, `{"n":1}`},
		{"OfPlain", `{"id":5}`, `{"id":5,"n":2}`},
		{"Failure", `{"code":5,"message":"m"}`, `{"name":"Error","stack":"","message":"m","code":5}`},
		{"Again", `{}`, `{"n":8}`},
		{"Undecorated", "", `{"n":7}`},
		{"Cached", `{"n":2,"seen":[],"scale":0,"onChange":1}`, `{"n":2}21`},
		{"Omitting", `{}`, `{}`},
		{"Omitting", `{"a":1,"b":"y","c":0,"d":"z"}`, `{"a":1,"b":"y","c":0,"d":"z"}`},
		{"Lazy", `{"second":"s","count":{"z":1}}`, `{"first":null,"n":0,"second":"s","count":{"z":1}}`},
		{"literal", "", `{"first":"a","n":1,"second":"b","count":{"n":7}}`},
		{"Holder", `{"all":[{"n":1},{}]}`, `{"all":[1,7]}`},
		{"wrapped", large, `{"all":[` + large + `]}`},
		{"sign", "-0", "-Infinity"},
		{"units", `"\uDE00\ud83d\uDE00\ud83d"`, `4"\ude00😀\ud83d"`},
		{"i32", `{"a":-7}`, "-7"},
		{"i32", `{"a":7.0e1}`, "70"},
		{"i32", `{"a":null}`, "0"},
		{"u64", `{"a":18446744073709551615}`, "18446744073709551615"},
		{"string", `{"\u0061":"x","b":1}`, `"x"`},
		{"toString", `"a\"b"`, `"a\"b"`},
		{"find", `["2",null,2.5,2]`, "3"},
		{"edit", `{"a":{"b":1}}`, `{"a":{"b":1,"words":["x"]}}`},
		{"add", `{"b":1,"b":9007199254740993,"c":1e999}`, `{"b":9007199254740993,"c":1e999,"at":"1970-01-01T00:00:00.000Z"}`},
		{"add", `{"` + longKey + `":1}`, `{"` + longKey + `":1,"at":"1970-01-01T00:00:00.000Z"}`},
	} {
		if got, err := call(t, program, map[string]string{"name": test.name, "text": test.text}); err != nil || got != test.want {
			t.Errorf("%s of %.100s gave %.100s and %v, want %.100s", test.name, test.text, got, err, test.want)
		}
	}
}

func TestJSONNamesThePlaceOfAFault(t *testing.T) {
	program := load(t, guest.ABIHandle, testguest.AssemblyScript(t, cases))
	for _, test := range []jsonCase{
		{"Count", `{"n":1.5}`, "JSON at $.n: expected a whole number with no fraction or exponent, found 1.5"},
		{"Count", `{"n":"7"}`, "JSON at $.n: expected a whole number, found a string"},
		{"Count", `{"n":2147483648}`, "JSON at $.n: expected a number that fits i32, found 2147483648"},
		{"Count", `{"n":1`, "JSON at $.n: expected ',' or '}', found the end of the text"},
		{"Count", `{"other":[1,tru]}`, "JSON at $.other[1]: expected a value, found tru"},
		{"Count", `{}{}`, "JSON at $: expected the end of the text, found an object"},
		{"Count", "null", "JSON at $: expected an object, found null"},
		{"Link", "{\"url\":\"a\x1b\"}", `JSON at $.url: expected the rest of a string, found the character \u001b`},
		{"Order", `{"the items":[{},{"n":true}]}`, `JSON at $["the items"][1].n: expected a whole number, found true`},
		{"Order", `{"flags":{"1x":true}}`, "JSON at $.flags.1x: expected the end of the text, found x"},
		{"Event", `{"at":"2026-02-30"}`, `JSON at $.at: expected a date such as "2026-03-05T10:00:00Z", found "2026-02-30"`},
		{"Event", `{"at":"+275760-09-14"}`, "JSON at $.at: expected a date"},
		{"Event", `{}`, "JSON at $.at: this Date has no value"},
		{"Unset", "", "JSON at $.list: this Array<i32> has no value"},
		{"Lazy", `{"count":{"n":"7"}}`, "JSON at $.count.n: expected a whole number"},
		{"Holder", `{"all":[{},{"n":[]}]}`, "JSON at $.all[1].n: expected a whole number, found an array"},
		{"late", `{}`, "Unexpected 'null'"},
		{"i32", `{"a":1.5}`, "JSON at $.a: expected a whole number that fits i32, found 1.5"},
		{"i32", `{"a":"7"}`, "JSON at $.a: expected a whole number that fits i32, found a string"},
		{"u64", `{"a":-1}`, "JSON at $.a: expected a number that fits u64, found -1"},
		{"f64", `{"a":1e999}`, "JSON at $.a: expected a number that fits f64"},
		{"bool", `{"a":1}`, "JSON at $.a: expected bool, found 1"},
		{"string", `{"a":1}`, "JSON at $.a: expected String, found 1"},
		{"Obj", `{"a":[]}`, "JSON at $.a: expected Obj, found an array"},
		{"list", `{"a":[1,2]}`, "JSON at $.a: this array is a JSON.Arr; ask for that"},
		{"class", `{"a":{}}`, "JSON at $.a: expected Count, found an object"},
		{"class", `{}`, `JSON.Obj has no member "a"; ask for Count | null`},
		{"size", `{}`, "this JSON.Obj is missing or null"},
		{"box", "256", "JSON at $: expected a number that fits u8, found 256"},
		{"made", "-1", "JSON.Value: expected a number that fits u8, found -1"},
		{"float", "NaN", "JSON at $[1][1]: cannot write NaN"},
		{"float", "-Infinity", "JSON at $[1][1]: cannot write an infinite number"},
		{"raw", `1,"admin":true`, "JSON at $.raw: expected the end of the text, found ','"},
		{"wrapped", "", "JSON at $.all[0]: expected a value, found the end of the text"},
	} {
		if got, err := call(t, program, map[string]string{"name": test.name, "text": test.text}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s of %s gave %s and %v, want %s", test.name, test.text, got, err, test.want)
		}
	}
}

func TestWhatJSONCannotHoldFailsTheBuild(t *testing.T) {
	const handle = "\nexport function handle(input: string): string { return JSON.stringify(JSON.parse<A>(input)); }"
	for source, want := range map[string]string{
		"class Plain {}\n@json class A { all: Map<string, Plain[]> | null = null; }": "main.ts:1:7: JSON cannot hold the type Plain. Give",
		"@json class A { view: DataView | null = null; }":                            "main.ts:1:23: JSON cannot hold the type DataView.",
		"@json class B {}\nclass A extends B { lost: i32 = 0; }":                     "main.ts:2:7: JSON cannot hold the type A.",
		"@json class A extends Array<i32> {}":                                        "main.ts:1:23: JSON cannot hold what A inherits from Array<i32>",
		`@json class A { a: i32; @alias("a") b: i32; }`:                              `main.ts:1:37: The fields a and b both have the key "a"`,
		"@json class A { @omitnull a: i32; }":                                        "main.ts:1:17: @omitnull needs a type that can be null",
		"@json class A { __SERIALIZE(ptr: usize): void {} }":                         "main.ts:1:17: __SERIALIZE is internal to json-as",
		"@json class A { a: i32 = missing; }":                                        "main.ts:1:26: Cannot find name 'missing'",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			_, err := asc.Compile(t.Context(), "main.ts", []byte(source+handle))
			if _, final := errors.AsType[*guest.BuildError](err); !final || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%s gave %v", source, err)
			}
		})
	}
}
