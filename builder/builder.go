// Package builder turns a Function's source into a checked artifact: in one
// call with Build, or in a build Job's two containers with Compile and Publish.
package builder

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/asc"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

const assemblyScript = "assemblyscript"

// defaultFiles names a source of each language in messages.
var defaultFiles = map[string]string{
	string(sandbox.JavaScript): "main.js",
	string(sandbox.TypeScript): "main.ts",
	string(sandbox.WASM):       "main.wasm",
	assemblyScript:             "main.ts",
}

// Source is the code of a Function.
type Source struct {
	// Language is javascript, typescript, assemblyscript or wasm.
	Language string
	// File names the code in messages, and is never opened. The default is
	// main.js, main.ts or main.wasm.
	File string
	// Code is the text, or for wasm the module.
	Code []byte
}

// NeedsToolchain reports whether building runs an outside compiler, which in
// a cluster takes a Job.
func (s Source) NeedsToolchain() bool { return s.Language == assemblyScript }

// Key returns 64 hex digits that stand for all that decides a build's outcome:
// the source and the version of what builds it.
func (s Source) Key() string {
	hash := sha256.Sum256(s.Code)
	toolchain := engineVersions()
	if s.NeedsToolchain() {
		toolchain += asc.Version()
	}
	hash = sha256.Sum256(fmt.Appendf(nil, "%d %q %q %q %x", revision, toolchain, s.Language, s.file(), hash))
	return hex.EncodeToString(hash[:])
}

func (s Source) file() string { return cmp.Or(s.File, defaultFiles[s.Language]) }

// revision is part of every key. Raise it when Davit's own code starts to
// build or judge a source differently, so that stored outcomes are not reused.
const revision = 1

// engineVersions lists the libraries that build and check code.
var engineVersions = sync.OnceValue(func() (versions string) {
	engines := []string{"github.com/dop251/goja", "github.com/evanw/esbuild", "github.com/tetratelabs/wazero"}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if slices.Contains(engines, module.Path) {
				versions += module.Version + " "
			}
		}
	}
	return versions
})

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
	if _, known := defaultFiles[source.Language]; !known {
		return sandbox.Artifact{}, guest.BuildErrorf(
			"the language %q is unknown; use javascript, typescript, assemblyscript or wasm", source.Language)
	}
	if !source.NeedsToolchain() {
		return sandbox.Build(ctx, sandbox.Language(source.Language), source.file(), source.Code)
	}
	module, err := asc.Compile(ctx, source.file(), source.Code)
	if err != nil {
		return sandbox.Artifact{}, err
	}
	return checkModule(ctx, module)
}

func checkModule(ctx context.Context, module []byte) (sandbox.Artifact, error) {
	return sandbox.Build(ctx, sandbox.WASM, defaultFiles[string(sandbox.WASM)], module)
}
