package offline

import (
	"os"
	"path/filepath"
	"testing"
)

func TestReadSourceChoosesTheLanguage(t *testing.T) {
	for _, test := range []struct{ file, flag, code, want string }{
		{"a.js", "", "export function handle() {}", "javascript"},
		{"a.MJS", "", "", "javascript"},
		{"a.wasm", "", "\x00asm\xff", "wasm"},
		{"a.ts", "", "export default () => 1", "typescript"},
		{"a.ts", "", "const forgotten = 1", "typescript"},
		{"a.ts", "", "export function handle() {}\nexport default handle", "typescript"},
		{"a.ts", "", "export function handle() {}; export { handle as default }", "typescript"},
		{"a.ts", "", "// no export default here\nexport function handle(s: string): string {}", "assemblyscript"},
		{"a.ts", "", `export { alloc, handler } from "./http"`, "assemblyscript"},
		{"a.ts", "typescript", "export function handle() {}", "typescript"},
		{"a.txt", "AssemblyScript", "", "assemblyscript"},
	} {
		path := filepath.Join(t.TempDir(), test.file)
		if err := os.WriteFile(path, []byte(test.code), 0o600); err != nil {
			t.Fatal(err)
		}
		source, err := ReadSource(t.Context(), path, test.flag, nil)
		if err != nil || string(source.Language) != test.want || string(source.Code) != test.code {
			t.Errorf("%+v: got %s %q, %v", test, source.Language, source.Code, err)
		}
	}
}
