package js_test

import (
	"os"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/jsbuild"
)

// Clusters hold artifacts like these, so never build them again.
func loadFixture(t *testing.T, name string) guest.Program {
	t.Helper()
	stored, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	program, err := js.Load(stored)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestFormat2StillRuns(t *testing.T) {
	example{output: `[1,"closed"]`}.checkWith(t.Context(), t, loadFixture(t, "format-2.artifact"))
}

func TestFormat1StillRuns(t *testing.T) {
	program := loadFixture(t, "format-1.artifact")
	example{input: `3`, output: `"000102"`}.checkWith(t.Context(), t, program)
	example{input: `11`, limits: tenIterations, reason: guest.LoopLimit, message: "main.js:5:3"}.checkWith(t.Context(), t, program)
}

func TestOnlyNewSyntaxGetsTheNewFormat(t *testing.T) {
	for source, want := range map[string]string{
		`export default async () => { for await (const a of []) "using a = 1" }`: "davit-js/1\n",
		`export default async function* () {}`:                                   "davit-js/2\n",
		`export default () => { for (using a of []); }`:                          "davit-js/2\n",
	} {
		if stored, err := jsbuild.Build("main.js", []byte(source), false); err != nil || !strings.HasPrefix(string(stored), want) {
			t.Errorf("%s: got %.11q, %v; want %q", source, stored, err, want)
		}
	}
}

func TestLoadRefusesOtherBytes(t *testing.T) {
	for stored, want := range map[string]string{
		"":                            "this release reads",
		"davit-js/3\n\"a\"\n{}\n1":    "upgrade Davit",
		"davit-js/1\n\"a\"":           "truncated",
		"davit-js/1\na\n{}\n() => 1":  "file name",
		"davit-js/1\n\"a\"\n{}\n1":    "no module function",
		"davit-js/1\n\"a\"\n{}\n() =": "Unexpected",
	} {
		if _, err := js.Load([]byte(stored)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Load(%q) = %v, want %q", stored, err, want)
		}
	}
}
