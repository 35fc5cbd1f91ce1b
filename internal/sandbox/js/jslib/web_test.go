package jslib

import (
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
		`[URL.parse("b", "http://a/").href, URL.parse("b")]`: "http://a/b,",
		`new TextDecoder("latin1")`:                          "!RangeError",
	})
}
