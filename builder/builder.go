// Package builder turns a Function's source into a checked artifact.
package builder

import (
	"cmp"
	"context"
	"errors"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/asc"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

// defaultFiles names a source of each language in messages.
var defaultFiles = map[v1alpha1.Language]string{
	v1alpha1.LanguageJavaScript:     "main.js",
	v1alpha1.LanguageTypeScript:     "main.ts",
	v1alpha1.LanguageAssemblyScript: "main.ts",
	v1alpha1.LanguageWASM:           "main.wasm",
}

// Source is the code of a Function.
type Source struct {
	Language v1alpha1.Language
	// File names the code in messages, and is never opened. The default is
	// main.js, main.ts or main.wasm.
	File string
	// Code is the text, or for wasm the module.
	Code []byte
}

// Artifact is checked code, ready to run.
type Artifact struct {
	// ABI is the contract that the code follows.
	ABI v1alpha1.ABI
	// Bytes are the module, or a script in the form that runners load.
	Bytes []byte
}

// ErrSource matches the error of a build whose source is at fault. That error's
// text is the compiler's, with line and column.
var ErrSource = errors.New("the source is at fault")

type sourceError struct{ error }

func (e sourceError) Unwrap() []error { return []error{e.error, ErrSource} }

// Build compiles and checks a source on this machine, in child processes.
// Unless the error is an ErrSource, trying again may help.
func Build(ctx context.Context, source Source) (Artifact, error) {
	built, err := build(ctx, source)
	if _, final := errors.AsType[*guest.BuildError](err); final {
		err = sourceError{err}
	}
	return Artifact{ABI: v1alpha1.ABI(built.ABI), Bytes: built.Bytes}, err
}

func build(ctx context.Context, source Source) (sandbox.Artifact, error) {
	defaultFile, known := defaultFiles[source.Language]
	if !known {
		return sandbox.Artifact{}, guest.BuildErrorf(
			"the language %q is unknown; use javascript, typescript, assemblyscript or wasm", source.Language)
	}
	file := cmp.Or(source.File, defaultFile)
	if source.Language != v1alpha1.LanguageAssemblyScript {
		return sandbox.Build(ctx, sandbox.Language(source.Language), file, source.Code)
	}
	module, err := asc.Compile(ctx, file, source.Code)
	if err != nil {
		return sandbox.Artifact{}, err
	}
	return build(ctx, Source{Language: v1alpha1.LanguageWASM, Code: module})
}
