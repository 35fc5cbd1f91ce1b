package asc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

const echo = "export function handle(input: string): string { return input; }"

func buildError(t *testing.T, err error) *guest.BuildError {
	t.Helper()
	failure, ok := errors.AsType[*guest.BuildError](err)
	if !ok {
		t.Fatalf("got %v, want a BuildError", err)
	}
	return failure
}

func TestErrorsPointAtTheSource(t *testing.T) {
	for source, want := range map[string]string{
		"\uFEFF// 語\r\nconst é = \"語\"; let = 1;":                         "src/add.ts:2:16: Identifier expected.",
		"export function handle(input: string): string {\n  return 1;\n}": "src/add.ts:2:10: Type 'i32' is not assignable",
		"\xff\xfee\x00": "src/add.ts is not UTF-8",
	} {
		_, err := Compile(t.Context(), "src/add.ts", []byte(source))
		if got := buildError(t, err).Error(); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSourceCannotImportOtherFiles(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "private.ts"), []byte("export const secret = 1;"), 0o600); err != nil {
		t.Fatal(err)
	}
	up := strings.Repeat("../", 20)
	// The last two lie inside the toolchain, where Node's permissions allow reading.
	paths := []string{
		dir + "/private", up + dir[1:] + "/private", "json-as/" + up + dir[1:] + "/private",
		"./node_modules/long/index", "./node_modules/assemblyscript/std/assembly/math",
	}
	var source strings.Builder
	for _, path := range paths {
		fmt.Fprintf(&source, "import %q;\n", path)
	}
	_, err := Compile(t.Context(), "main.ts", []byte(source.String()+echo))
	var refused int
	for _, diagnostic := range buildError(t, err).Diagnostics {
		if strings.Contains(diagnostic.Message, "not found. A Function is one file") {
			refused++
		}
	}
	// Two of the paths name the same file, which asc may report once.
	if refused < len(paths)-1 || !strings.Contains(err.Error(), "long/index") || !strings.Contains(err.Error(), "assembly/math") {
		t.Errorf("%d of %d imports were refused:\n%v", refused, len(paths), err)
	}
}

func TestSourceThatBreaksTheCompilerIsAtFault(t *testing.T) {
	_, err := Compile(t.Context(), "main.ts", []byte("export const a = "+strings.Repeat("(", 100_000)))
	if got := buildError(t, err).Error(); !strings.Contains(got, "Maximum call stack size exceeded") || strings.Contains(got, "node_modules") {
		t.Errorf("got %q", got)
	}
	if _, err = compile(t.Context(), "main.ts", []byte(echo), time.Millisecond); !errors.Is(err, errTooSlow) {
		t.Errorf("past the time limit: %v", err)
	}
}

func TestCancellingIsNotTheSourcesFault(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := Compile(ctx, "main.ts", []byte(echo))
	expectRetryable(t, err, "")
}

func expectRetryable(t *testing.T, err error, words string) {
	t.Helper()
	if _, final := errors.AsType[*guest.BuildError](err); err == nil || final || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error with %q that is no BuildError", err, words)
	}
}
