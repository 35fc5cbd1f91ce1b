package lower

import (
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/token"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// using makes each "using" declaration a constant whose value joins the
// resources of its block, and has the block dispose of them however it ends.
func (l *lowering) using(node ast.Node, _ jsast.Path) ast.Node {
	switch node := node.(type) {
	case *ast.BlockStatement:
		var found, async bool
		for _, statement := range node.List {
			if declaration := jsast.UsingIn(statement); declaration != nil {
				found, async = true, acquire(declaration) || async
			}
		}
		if found {
			node.List = []ast.Statement{l.disposing(node.LeftBrace, async, node.List...)}
		}
	case *ast.ForStatement:
		if head := jsast.UsingIn(node.Initializer); head != nil {
			return l.wrapsLoop(l.disposing(node.For, acquire(head), node))
		}
	case *ast.LabelledStatement:
		return l.relabel(node)
	}
	return node
}

// acquire rewrites a declaration, and reports whether it was an "await using".
func acquire(declaration *ast.LexicalDeclaration) (async bool) {
	async, declaration.Token = declaration.Token == jsast.AwaitUsing, token.CONST
	for _, binding := range declaration.List {
		value := binding.Initializer
		if name, ok := impliedName(binding); ok && isNameless(value) {
			value = named(value, name)
		}
		binding.Initializer = jsast.Expression(binding.Idx0(), "$resources.use($0, $1)", value, &ast.BooleanLiteral{Idx: binding.Idx0(), Value: async})
	}
	return async
}

func (l *lowering) disposing(at file.Idx, async bool, statements ...ast.Statement) ast.Statement {
	l.needs[Resources] = true
	dispose := "$resources.dispose();"
	if async {
		// The awaits are the block's own, so that they take no more turns than the standard's.
		dispose = `for (const $pending of $resources.steps()) try { await $pending } catch ($error) { $resources.fail($error) }
			$resources.rethrow();`
	}
	wrapper := jsast.Statement(at, `{
		const $resources = new $Resources();
		try {} catch ($error) { $resources.fail($error) } finally { `+dispose+` }
	}`)
	wrapper.(*ast.BlockStatement).List[1].(*ast.TryStatement).Body.List = statements
	return wrapper
}
