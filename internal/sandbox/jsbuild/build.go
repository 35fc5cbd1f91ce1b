// Package jsbuild turns a JavaScript or TypeScript module into an artifact that package js runs.
package jsbuild

import (
	"strings"

	"davit.dev/davit/internal/sandbox/js"
)

// Build checks and compiles one module. file names it in errors. A fault of
// the source is a *guest.BuildError.
func Build(file string, source []byte, typescript bool) ([]byte, error) {
	stored, err := build(file, string(source), typescript, lacking)
	if err != nil && strings.Contains(err.Error(), "'super' keyword") {
		// esbuild carries super into a rewritten async generator only when it
		// rewrites every async function, which is slower to run.
		return build(file, string(source), typescript, append([]string{"async-await"}, lacking...))
	}
	return stored, err
}

func build(file, source string, typescript bool, rewrite []string) ([]byte, error) {
	code, sourceMap, err := link(file, source, typescript, rewrite)
	if err != nil {
		return nil, err
	}
	artifact := js.Artifact{File: file}
	if artifact.SourceMap, err = adaptSourceMap(sourceMap, file, strings.Count(header, "\n")); err != nil {
		return nil, err
	}
	if artifact.Script, err = wrap(code); err != nil {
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
