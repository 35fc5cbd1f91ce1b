package bundle

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type files map[string]string

func (f files) write(t *testing.T, folder string) {
	t.Helper()
	for name, text := range f {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestOneFileIsLeftAlone(t *testing.T) {
	for _, code := range []string{
		`import uuid from "mechanics:uuid"; export default uuid`,
		`import type { A } from "./a"; export default (a: A) => a`,
		`export default () => [import("absent"), require("fs")]`,
		`export default (;`,
	} {
		if bundle, err := Build(Entry{Path: "<stdin>", Code: []byte(code), TypeScript: true}, false); bundle != nil || err != nil {
			t.Errorf("%s: got %v, %v", code, bundle, err)
		}
	}
}

func TestAnImportThatCannotWorkSaysWhy(t *testing.T) {
	t.Chdir(t.TempDir())
	files{
		"src/broken.ts":                    "\nconst é = (;",
		"src/latin.js":                     "'caf\xe9'",
		"src/a.wasm":                       "",
		"src/a.png":                        "",
		"node_modules/@a/disk/index.js":    `require("fs")`,
		"node_modules/native/index.js":     `require("./a.node")`,
		"node_modules/native/a.node":       "",
		"node_modules/closed/package.json": `{"exports":{".":"./index.js"}}`,
		"src/main.js":                      "",
	}.write(t, ".")
	for name, want := range map[string]string{
		"node:fs":                `src/main.js:1:8: Module not found: "node:fs"; Node's modules do not exist here`,
		"fs/promises":            `Node's modules do not exist here`,
		"@a/disk":                `node_modules/@a/disk/index.js:1:9: Module not found: "fs"; Node's modules do not exist here, where code has no files, sockets or processes. Replace @a/disk with`,
		"native":                 `node_modules/native/a.node: it is a native addon`,
		"closed/inner":           `The path "./inner" is not exported by package "closed"`,
		"@a/absent/part":         `run npm install @a/absent`,
		"./absent":               `there is no such file`,
		"https://a.example/b.js": `src/main.js:1:8: Module not found: "https://a.example/b.js"; nothing is downloaded`,
		"./a.wasm":               `src/main.js:1:8: cannot import src/a.wasm: JavaScript cannot load WebAssembly`,
		"./a.png":                `".png"`,
		"./broken":               `src/broken.ts:2:12: Unexpected ";"`,
		"./latin.js":             `latin.js:1: this line is not UTF-8`,
	} {
		_, err := Build(Entry{Path: "src/main.js", Code: []byte(`import "` + name + `"`)}, false)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestCodeIsTheSameOnEveryMachine(t *testing.T) {
	const code = `import a from "./a"; import b from "b"; export default () => a + b`
	build := func(checkout, store, imported string, minify bool) string {
		root := t.TempDir()
		files{
			checkout + "/index.js":             code,
			checkout + "/a.js":                 imported,
			store + "/node_modules/b/index.js": "/*! A licence */ module.exports = 2",
		}.write(t, root)
		if err := os.Symlink(filepath.Join(root, store, "node_modules"), filepath.Join(root, checkout, "node_modules")); err != nil {
			t.Fatal(err)
		}
		bundle, err := Build(Entry{Path: filepath.Join(root, checkout, "index.js"), Code: []byte(code)}, minify)
		if err != nil {
			t.Fatal(err)
		}
		return string(bundle.Code)
	}
	for _, minify := range []bool{false, true} {
		one := build("one", "store", "/*! a\nb */ export default 1\n", minify)
		other := build("deep/the other", "home/é日🚤", "\uFEFF/*! a\r\nb */ export default 1\r\n", minify)
		if one != other || !strings.Contains(one, "A licence") {
			t.Errorf("got\n%s\nand\n%s", one, other)
		}
	}
}
