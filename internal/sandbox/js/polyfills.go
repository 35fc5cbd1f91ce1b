package js

import (
	"embed"
	"fmt"
	"sync"

	"github.com/dop251/goja"
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/unistring"

	"davit.dev/davit/internal/sandbox/js/jsast"
	"davit.dev/davit/internal/sandbox/js/lower"
)

//go:embed polyfills/*.js
var polyfillSources embed.FS

// polyfill is a script that adds built-ins which goja lacks, or mends those that
// it has wrong. It runs before each call of the modules that need it, and costs the others nothing.
// The script of one with a native or a variable is a function, which is then called.
type polyfill struct {
	// neededBy is nil if only the code that package lower writes needs the polyfill.
	neededBy func(script string) bool
	compile  func() (*goja.Program, error)
	// native, if set, makes the function's argument.
	native func(*goja.Runtime) native
	// variable, if set, takes the function's result, for the code that package lower writes.
	variable unistring.String
}

var polyfills = []*polyfill{
	{neededBy: mentions("fromAsync"), compile: compileOnce("from-async.js")},
	{neededBy: mentions("WeakRef", "FinalizationRegistry"), compile: compileOnce("weak-ref.js")},
	{neededBy: mentions("captureStackTrace"), compile: compileOnce("capture-stack-trace.js")},
	{compile: compileOnce("async-generators.js"), variable: lower.AsyncGenerators},
	{compile: compileOnce("delegate.js"), variable: lower.Delegates},
	{
		neededBy: mentions("Symbol.dispose", "asyncDispose", "DisposableStack", "SuppressedError", "} = Symbol;"),
		compile:  compileOnce("dispose.js"), variable: lower.Resources,
	},
	{neededBy: mentions("sort", "toSorted"), compile: compileOnce("sort.js"), native: withPlainZero},
	{neededBy: mentions("JSON.parse", "} = JSON;"), compile: compileOnce("json-parse.js"), native: readJSON},
	{neededBy: indentsWithEscapes, compile: compileOnce("json-indent.js")},
	{neededBy: mentions("log10"), compile: compileOnce("log10.js")},
	{neededBy: usesDates, compile: compileOnce("date.js"), native: parseDate},
	{neededBy: usesLocales, compile: compileOnce("locale.js"), native: collateText},
	{neededBy: makesPatterns, compile: compileOnce("regexp.js"), native: mendPattern, variable: lower.RegExps},
	{neededBy: usesNewRegExpFlags, compile: compileOnce("regexp-flags.js")},
	{
		neededBy: mentions("RegExp.$", `RegExp["$`, "RegExp.input", "RegExp.last", "RegExp.leftContext", "RegExp.rightContext"),
		compile:  compileOnce("regexp-statics.js"),
	},
}

// polyfillsFor picks the polyfills for a script whose rewritten code uses variables.
func polyfillsFor(script string, variables map[string]bool) (needed []*polyfill) {
	for _, candidate := range polyfills {
		if variables[string(candidate.variable)] || candidate.neededBy != nil && candidate.neededBy(script) {
			needed = append(needed, candidate)
		}
	}
	return needed
}

// installPolyfills returns the values of the polyfills' variables.
func installPolyfills(rt *goja.Runtime, needed []*polyfill) (values []goja.Value, err error) {
	for _, polyfill := range needed {
		compiled, err := polyfill.compile()
		if err != nil {
			return nil, fmt.Errorf("compiling a polyfill: %w", err)
		}
		value, err := rt.RunProgram(compiled)
		if install, ok := goja.AssertFunction(value); ok && polyfill.native != nil {
			value, err = install(goja.Undefined(), rt.ToValue(polyfill.native(rt)))
		} else if ok && polyfill.variable != "" {
			value, err = install(goja.Undefined())
		}
		if err != nil {
			return nil, err
		}
		if polyfill.variable != "" {
			values = append(values, value)
		}
	}
	return values, nil
}

func compileOnce(name string) func() (*goja.Program, error) {
	return sync.OnceValues(func() (*goja.Program, error) {
		source, err := polyfillSources.ReadFile("polyfills/" + name)
		if err != nil {
			return nil, err
		}
		tree, err := jsast.Parse(InternalSource+name, string(source))
		if err != nil {
			return nil, err
		}
		for _, statement := range tree.Body {
			jsast.Walk(statement, hideSource)
		}
		return goja.CompileAST(tree, true)
	})
}

// hideSource makes a function print as a built-in does, which libraries check before they trust one.
func hideSource(node ast.Node) bool {
	const builtIn = "function () { [native code] }"
	switch function := node.(type) {
	case *ast.FunctionLiteral:
		function.Source = builtIn
	case *ast.ArrowFunctionLiteral:
		function.Source = builtIn
	case *ast.ClassLiteral:
		function.Source = builtIn
	}
	return true
}
