// Package jsbuild turns a JavaScript or TypeScript module into an artifact that package js runs.
package jsbuild

import (
	"errors"
	"strings"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
)

// Build checks and compiles one module. file names it in errors. A fault of
// the source is a *guest.BuildError.
func Build(file string, source []byte, typescript bool) ([]byte, error) {
	text := string(source)
	code, sourceMap, err := link(file, text, typescript)
	if failure, ok := errors.AsType[*guest.BuildError](err); ok {
		if text, ok = disguiseAwaitUsing(text, failure.Diagnostics); ok {
			code, sourceMap, err = link(file, text, typescript)
		}
	}
	if err != nil {
		return nil, err
	}
	artifact := js.Artifact{File: file}
	if artifact.SourceMap, err = adaptSourceMap(sourceMap, file, strings.Count(header, "\n")); err != nil {
		return nil, err
	}
	if err := wrap(&artifact, code, sourceMap, text); err != nil {
		return nil, artifact.BuildError(err)
	}
	stored := artifact.Encode()
	// goja refuses some code that esbuild passes, such as a malformed regular expression.
	program, err := js.Load(stored)
	if err != nil {
		return nil, err
	}
	program.Close()
	return stored, nil
}
