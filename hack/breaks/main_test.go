package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func write(t *testing.T, files map[string]string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestOnlyListedTighteningsPass(t *testing.T) {
	limited := func(schema string) string {
		return "spec: {names: {kind: K}, versions: [{name: v1, schema: {openAPIV3Schema: {" + schema + "}}}]}"
	}
	const tightening = `[{reason: why, changes: ["K v1: maximum 5 added"]}]`
	for name, test := range map[string]struct {
		edits map[string]string
		want  string
	}{
		"no change":        {nil, "<nil>"},
		"unlisted":         {map[string]string{"new/crds/k": limited("maximum: 5")}, "accepted:\n  - 'K v1: maximum 5 added'"},
		"listed":           {map[string]string{"new/crds/k": limited("maximum: 5"), "accepted": tightening}, "<nil>"},
		"tighter still":    {map[string]string{"new/crds/k": limited("maximum: 4"), "accepted": tightening}, "maximum 4 added"},
		"undone":           {map[string]string{"accepted": tightening}, "remove them"},
		"without a reason": {map[string]string{"new/crds/k": limited("maximum: 5"), "accepted": strings.Replace(tightening, "why", "''", 1)}, "lack a reason"},
		"a misspelt list":  {map[string]string{"accepted": "[{reasons: why}]"}, `unknown field "reasons"`},
		"a listed removal": {map[string]string{
			"new/commands.json": `{"other": {}}`, "accepted": `[{reason: why, changes: ["davit: command removed"]}]`,
		}, "beside it:\n  - 'davit: command removed'"},
		"nothing to compare": {map[string]string{"old/commands.json": ""}, "nothing to compare"},
		"a Go name":          {map[string]string{"report": "- ./runner/pool.New: removed\n"}, "Go: ./runner/pool.New: removed"},
		"a Go package":       {map[string]string{"report": "- package davit.dev/davit/testing: removed\n"}, "testing: removed"},
		"a program":          {map[string]string{"report": "- package davit.dev/davit/hack/demo: removed\n- ./test/bench.Row: removed\n"}, "<nil>"},
	} {
		files := map[string]string{
			"old/crds/k": limited(""), "old/commands.json": `{"davit": {}}`, "report": "",
			"new/crds/k": limited(""), "new/commands.json": `{"davit": {}}`, "accepted": "# None.",
		}
		maps.Copy(files, test.edits)
		dir := write(t, files)
		if err := check(dir+"/old", dir+"/new", dir+"/report", dir+"/accepted"); !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%s: got %v, want %q", name, err, test.want)
		}
	}
}

func TestTheScriptSaysWhyItLacksTheRelease(t *testing.T) {
	dir := write(t, map[string]string{"full/hack/.keep": "", "full/test/compat/.keep": ""})
	script := exec.CommandContext(t.Context(), "bash", "-euc", `
		cp ../compat ../lib.sh "$0/full/hack"
		cd "$0/full"
		commit() { git add . && git -c user.name=test -c user.email=test@example.com commit -qm commit; }
		git init -q && commit
		git rev-parse HEAD >test/compat/release && commit
		git clone -q --depth 1 "file://$PWD" ../shallow
		../shallow/hack/compat && exit 1
		rm -rf .git && git init -q
		hack/compat`, dir)
	script.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir}
	output, err := script.CombinedOutput()
	shallow, foreign, _ := strings.Cut(string(output), "\n")
	if err == nil || !strings.HasSuffix(shallow, "run git fetch --unshallow") || !strings.Contains(foreign, "use a full clone") {
		t.Errorf("got %v:\n%s", err, output)
	}
}
