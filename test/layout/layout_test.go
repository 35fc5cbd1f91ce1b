package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "davit.dev/davit/"

// layers is the layout of docs/architecture.md, from the top. A package belongs
// to the longest folder that holds it, and may import its own layer and those below.
var layers = [][]string{
	{"test", "hack", "examples"},
	{"cmd"},
	{"davittest"},
	{"controllers"},
	{"builder"},
	{"runner"},
	{"runner/pool"},
	{"runner/internal", "runner/endpoint", "runner/egress"},
	{"internal"},
	{"config"},
	{"api"},
}

func TestImportsRunDown(t *testing.T) {
	for folder, found := range readPackages(t) {
		for _, imported := range found.imports {
			if target, ours := strings.CutPrefix(imported, module); ours && layerOf(t, target) < layerOf(t, folder) {
				t.Errorf("%s imports %s, which is above it; move what they share down", folder, target)
			}
		}
	}
}

func TestLibrariesKnowNoKubernetes(t *testing.T) {
	packages, seen := readPackages(t), map[string]bool{}
	var visit func(folder, route string)
	visit = func(folder, route string) {
		if seen[folder] {
			return
		}
		seen[folder] = true
		if _, exists := packages[folder]; !exists {
			t.Errorf("there is no package %s", folder)
		}
		for _, imported := range packages[folder].imports {
			if target, ours := strings.CutPrefix(imported, module); ours {
				visit(target, route+" -> "+target)
			} else if strings.HasPrefix(imported, "k8s.io/") || strings.HasPrefix(imported, "sigs.k8s.io/controller-runtime") {
				t.Errorf("%s imports %s", route, imported)
			}
		}
	}
	for _, library := range []string{"runner/pool", "runner/endpoint", "runner/egress", "internal/sandbox"} {
		visit(library, library)
	}
}

func TestEachPackageHasOneDocComment(t *testing.T) {
	for folder, found := range readPackages(t) {
		if len(found.documentedIn) != 1 {
			t.Errorf("%s has a doc comment in the files %q; say its job in exactly one", folder, found.documentedIn)
		}
	}
}

func layerOf(t *testing.T, folder string) int {
	t.Helper()
	for within := folder; within != "."; within = path.Dir(within) {
		if layer := slices.IndexFunc(layers, func(folders []string) bool { return slices.Contains(folders, within) }); layer >= 0 {
			return layer
		}
	}
	t.Fatalf("%s is in no layer; add it here and to docs/architecture.md", folder)
	return 0
}

type goPackage struct{ imports, documentedIn []string }

// readPackages returns the packages by folder, with the files of every platform and without their tests.
func readPackages(t *testing.T) map[string]goPackage {
	t.Helper()
	root, packages := os.DirFS("../.."), map[string]goPackage{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if entry.IsDir() && (entry.Name()[0] == '.' || slices.Contains([]string{"testdata", "node_modules", "vendor"}, entry.Name())) {
			return fs.SkipDir
		}
		if path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		text, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			return err
		}
		found := packages[path.Dir(name)]
		for _, spec := range file.Imports {
			found.imports = append(found.imports, strings.Trim(spec.Path.Value, `"`))
		}
		if file.Doc.Text() != "" {
			found.documentedIn = append(found.documentedIn, entry.Name())
		}
		packages[path.Dir(name)] = found
		return nil
	})
	if err != nil || len(packages) == 0 {
		t.Fatalf("read %d packages: %v", len(packages), err)
	}
	return packages
}
