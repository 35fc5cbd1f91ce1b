package js

import (
	"embed"
	"fmt"
	"strings"
	"sync"

	"github.com/dop251/goja"
)

//go:embed polyfills/*.js
var polyfillSources embed.FS

// polyfill is a script that adds built-ins which goja lacks. It runs before
// each call of the modules that mention them, and costs the others nothing.
type polyfill struct {
	neededBy func(script string) bool
	compile  func() (*goja.Program, error)
}

var polyfills = []polyfill{
	{mentions("fromAsync"), compileOnce("from-async.js")},
	{mentions("WeakRef", "FinalizationRegistry"), compileOnce("weak-ref.js")},
	{mentions("Symbol.dispose", "Symbol.asyncDispose"), compileOnce("dispose.js")},
	{mentions("captureStackTrace"), compileOnce("capture-stack-trace.js")},
	{usesNewRegExpFlags, compileOnce("regexp-flags.js")},
}

func polyfillsFor(script string) ([]*goja.Program, error) {
	var needed []*goja.Program
	for _, candidate := range polyfills {
		if !candidate.neededBy(script) {
			continue
		}
		compiled, err := candidate.compile()
		if err != nil {
			return nil, fmt.Errorf("compiling a polyfill: %w", err)
		}
		needed = append(needed, compiled)
	}
	return needed, nil
}

func compileOnce(name string) func() (*goja.Program, error) {
	return sync.OnceValues(func() (*goja.Program, error) {
		source, err := polyfillSources.ReadFile("polyfills/" + name)
		if err != nil {
			return nil, err
		}
		return goja.Compile(InternalSource+name, string(source), true)
	})
}

func mentions(words ...string) func(string) bool {
	return func(script string) bool {
		for _, word := range words {
			if strings.Contains(script, word) {
				return true
			}
		}
		return false
	}
}

// usesNewRegExpFlags looks for a line such as RegExp(pattern, "dg"), which is
// also what the build makes of a literal with the d or v flag.
func usesNewRegExpFlags(script string) bool {
	for line := range strings.Lines(script) {
		_, arguments, _ := strings.Cut(line, "RegExp(")
		for _, argument := range strings.Split(arguments, `, "`)[1:] {
			flags, _, closed := strings.Cut(argument, `")`)
			if closed && strings.Trim(flags, "dgimsuvy") == "" && strings.ContainsAny(flags, "dv") {
				return true
			}
		}
	}
	return false
}
