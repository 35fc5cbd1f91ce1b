package jslib

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Node implements the same WHATWG standards, and web.txt is what it prints.
func TestWebGlobalsAgreeWithNode(t *testing.T) {
	const file = "testdata/web.js"
	script, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	want, err := os.ReadFile("testdata/web.txt")
	if err != nil {
		t.Fatal(err)
	}
	got, err := newRuntime(t, nil).RunScript(file, string(script))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(strings.Split(string(want), "\n"), strings.Split(got.String()+"\n", "\n")); diff != "" {
		t.Errorf("-Node +Davit:\n%s", diff)
	}
}

func TestWebGlobalsThatNodeCannotJudge(t *testing.T) {
	expect(t, map[string]string{
		`[URL.parse("b", "http://a/").href, URL.parse("b")]`:                                                    "http://a/b,",
		`new URL("https://a.test/x^y").pathname`:                                                                "/x%5Ey",
		`urlModule.default === URL && urlModule.URLSearchParams === URLSearchParams`:                            "true",
		`var mine = URL; globalThis.URL = 1; new mine("a:b").searchParams instanceof urlModule.URLSearchParams`: "true",
		`new URLSearchParams("a&b").keys().map((key) => key + 1).toArray()`:                                     "a1,b1",
		`new URLSearchParams(null)`:                                                                             "null=",
		`new TextDecoder("iso-2022-kr")`:                                                                        "!RangeError",
	})
}

// To try more probes, record more: see testdata/record.js.
func TestWebGlobalsAgreeWithTheReferenceImplementations(t *testing.T) {
	script, err := os.ReadFile("testdata/generated.js")
	if err != nil {
		t.Fatal(err)
	}
	recorded, err := os.ReadFile("testdata/generated.txt")
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(strings.TrimSpace(string(recorded)), "\n")
	result, err := newRuntime(t, nil).RunString(fmt.Sprintf("%s; generate(%d)", script, len(want)/4))
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Split(result.String(), "\n")
	if len(got) != len(want) || len(want) < 1000 {
		t.Fatalf("got %d answers for %d recorded ones", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("\n got %s\nwant %s", got[i], want[i])
		}
	}
}
