package offline

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/builder"
	"davit.dev/davit/cmd/davit/internal/bundle"
	"davit.dev/davit/internal/manifest"
)

const languages = "javascript, typescript, assemblyscript or wasm"

// Source is the code of a file, with all that it imports.
type Source struct {
	builder.Source

	entry builder.Source
	// bundle is nil if the code is the entry's own text.
	bundle *bundle.Bundle
}

// ReadSource reads the code in a file. It follows the imports of JavaScript and
// TypeScript, and compiles Go. If language is empty, the file decides. A fault
// of the code is a *guest.BuildError.
func ReadSource(ctx context.Context, path, language string, stdin io.Reader) (Source, error) {
	entry, err := readEntry(ctx, path, language, stdin)
	if err != nil {
		return Source{}, err
	}
	return followImports(entry, false)
}

// Minified returns the smallest form of JavaScript or TypeScript, and any
// other language as it is.
func (s Source) Minified() (Source, error) { return followImports(s.entry, true) }

// Locate rewrites the places in a message about the code to the user's files.
func (s Source) Locate(message string) string { return s.bundle.Locate(message) }

func followImports(entry builder.Source, minify bool) (Source, error) {
	source := Source{Source: entry, entry: entry}
	typeScript := entry.Language == v1alpha1.LanguageTypeScript
	if !typeScript && entry.Language != v1alpha1.LanguageJavaScript {
		return source, nil
	}
	var err error
	source.bundle, err = bundle.Build(bundle.Entry{Path: cmp.Or(entry.File, "<stdin>"), Code: entry.Code, TypeScript: typeScript}, minify)
	if source.bundle != nil {
		source.Source = builder.Source{Language: v1alpha1.LanguageJavaScript, File: bundle.File, Code: source.bundle.Code}
	}
	return source, err
}

func readEntry(ctx context.Context, path, language string, stdin io.Reader) (builder.Source, error) {
	chosen := v1alpha1.Language(strings.ToLower(language))
	if chosen == "" {
		chosen = languageOf(path)
	}
	var source builder.Source
	var err error
	switch chosen {
	case v1alpha1.LanguageWASM:
		if source.Code, err = manifest.ReadFile(path, stdin); err == nil && isGo(path) {
			source.Code, err = compileGo(ctx, path, source.Code)
		}
	case v1alpha1.LanguageJavaScript, v1alpha1.LanguageTypeScript, v1alpha1.LanguageAssemblyScript:
		source.Code, err = manifest.ReadText(path, stdin)
	case "":
		err = fmt.Errorf("cannot tell the language of %s; pass --language %s, or -f for a manifest", path, languages)
	default:
		err = fmt.Errorf("unknown language %q; use %s", language, languages)
	}
	if language == "" && chosen == v1alpha1.LanguageTypeScript && looksLikeAssemblyScript(source.Code) {
		chosen = v1alpha1.LanguageAssemblyScript
	}
	source.Language = chosen
	if path != manifest.Stdin {
		source.File = path
	}
	return source, err
}

func languageOf(path string) v1alpha1.Language {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".js", ".mjs":
		return v1alpha1.LanguageJavaScript
	case ".ts", ".mts":
		return v1alpha1.LanguageTypeScript
	case ".wasm", ".go":
		return v1alpha1.LanguageWASM
	}
	return ""
}

// looksLikeAssemblyScript tells the two languages of .ts files apart by their
// entry points: a default export, or one called handle or handler.
func looksLikeAssemblyScript(code []byte) bool {
	defaultExport := regexp.MustCompile(`(?m)(^|[;}])\s*export\s*(default\b|\{[^}]*\bas\s+default\b)`)
	handleExport := regexp.MustCompile(`\bexport\s*(function\s+|\{[^}]*\b)handler?\b`)
	return handleExport.Match(code) && !defaultExport.Match(code)
}
