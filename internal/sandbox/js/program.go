// Package js runs built JavaScript modules on goja, each call in a fresh realm.
package js

import (
	"errors"
	"strings"
	"sync"

	"github.com/dop251/goja"
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/unistring"
	"github.com/go-sourcemap/sourcemap"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js/jsast"
	"davit.dev/davit/internal/sandbox/js/lower"
)

// scriptName is the source of the positions that the source map does not cover.
const scriptName = InternalSource + "script"

// program is all that the calls of one module share. None of them changes it.
type program struct {
	file     string
	compiled *goja.Program
	// async, imports and loops spare a call the set-up that its module does not need.
	async, imports, loops bool
	polyfills             []*polyfill
	// attachSourceMap makes goja report positions in the user's source.
	attachSourceMap func()
}

// Load compiles an artifact. Code that goja refuses is a *guest.BuildError.
func Load(stored []byte) (guest.Program, error) {
	artifact, err := decodeArtifact(stored)
	if err != nil {
		return nil, err
	}
	tree, err := jsast.Parse(scriptName, artifact.Script)
	if err != nil {
		return nil, artifact.BuildError(err)
	}
	module := moduleFunction(tree)
	if module == nil {
		return nil, errors.New("artifact holds no module function; build it again")
	}
	source, sourceMap := tree.File, artifact.SourceMap
	p := &program{
		file:            artifact.File,
		async:           module.Async,
		imports:         len(module.ParameterList.List) > 0,
		attachSourceMap: sync.OnceFunc(func() { attach(source, sourceMap) }),
	}
	p.loops = countLoops(module)
	deferBigArithmetic(module, artifact.Script)
	p.polyfills = polyfillsFor(artifact.Script, lower.Module(module, artifact.Script))
	for _, polyfill := range p.polyfills {
		if polyfill.variable != "" {
			addParameter(module, polyfill.variable)
		}
	}
	if p.compiled, err = goja.CompileAST(tree, true); err != nil {
		return nil, artifact.BuildError(err)
	}
	// Other scripts need the map only once they have failed.
	if strings.Contains(artifact.Script, "stack") || strings.Contains(artifact.Script, "console") {
		p.attachSourceMap()
	}
	return p, nil
}

// Close does nothing: the garbage collector frees a goja program.
func (*program) Close() {}

func moduleFunction(tree *ast.Program) *ast.ArrowFunctionLiteral {
	if len(tree.Body) != 1 {
		return nil
	}
	statement, ok := tree.Body[0].(*ast.ExpressionStatement)
	if !ok {
		return nil
	}
	module, _ := statement.Expression.(*ast.ArrowFunctionLiteral)
	return module
}

func addParameter(module *ast.ArrowFunctionLiteral, name unistring.String) {
	parameter := &ast.Binding{Target: &ast.Identifier{Name: name, Idx: module.Start}}
	module.ParameterList.List = append(module.ParameterList.List, parameter)
}

// attach leaves positions unmapped if the map is unreadable: the error that
// is being reported matters more than its place.
func attach(source *file.File, sourceMap []byte) {
	if consumer, err := sourcemap.Parse("", sourceMap); err == nil {
		source.SetSourceMap(consumer)
	}
}
