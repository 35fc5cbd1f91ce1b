// Package lower rewrites the syntax that goja lacks or runs wrongly into syntax
// that it runs right. It works on the tree, so positions and the text of functions stay as they were.
package lower

import (
	"strings"

	"github.com/dop251/goja/ast"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// The variables through which rewritten code reaches its run-time support,
// which is in the js package's polyfills. Whoever runs the code must declare those that Module returns.
const (
	AsyncGenerators = "%generators"
	Delegates       = "%Delegate"
	Resources       = "%Resources"
	RegExps         = "%withAllCaptures"
)

// Module rewrites a module, whose text is script, and returns the variables that it then needs.
func Module(module *ast.ArrowFunctionLiteral, script string) (needs map[string]bool) {
	l := &lowering{
		needs:   map[string]bool{},
		loops:   map[ast.Statement]*ast.Statement{},
		returns: map[*ast.TryStatement][]*ast.Identifier{},
		bigInts: MayMakeBigInts(script),
	}
	// This pass writes await expressions, which the next one may have to rewrite.
	if strings.Contains(script, "using ") {
		jsast.Rewrite(module, l.using)
	}
	jsast.Rewrite(module, func(node ast.Node, path jsast.Path) ast.Node {
		switch node := node.(type) {
		case *ast.UnaryExpression:
			if isDelete(node) {
				return l.delete(node, path)
			}
			return l.unary(node, path)
		case *ast.OptionalChain:
			if !isDelete(path.Parent()) {
				return l.optionalChain(node, node, path)
			}
		case *ast.RegExpLiteral:
			return l.regExp(node)
		case *ast.TryStatement:
			l.finishReturns(node)
		case *ast.ParameterList:
			defaults(node)
		}
		avoidCompilerFaults(node, path)
		node = l.generators(node, path)
		if statement, ok := node.(*ast.ReturnStatement); ok {
			return l.deferReturn(statement, path)
		}
		return node
	})
	return l.needs
}

type lowering struct {
	needs map[string]bool
	// loops finds a loop within the statement that has replaced it.
	loops map[ast.Statement]*ast.Statement
	// returns holds the variables of the returns that have been put off to the end of a finally block.
	returns     map[*ast.TryStatement][]*ast.Identifier
	bigInts     bool
	temporaries int
}

// relabel moves a label back onto its loop, where "continue" needs it.
func (l *lowering) relabel(labelled *ast.LabelledStatement) ast.Statement {
	wrapper := labelled.Statement
	loop, ok := l.loops[wrapper]
	if !ok {
		return labelled
	}
	labelled.Statement, *loop = *loop, labelled
	return wrapper
}

// wrapsLoop records that wrapper has the form { declaration; try { loop } ... }.
func (l *lowering) wrapsLoop(wrapper ast.Statement) ast.Statement {
	l.loops[wrapper] = &wrapper.(*ast.BlockStatement).List[1].(*ast.TryStatement).Body.List[0]
	return wrapper
}

// enclosingFunction returns the innermost function whose body holds the end of
// path, and its list of var declarations. Parameters belong to the function around it.
func enclosingFunction(path jsast.Path) (ast.Node, *[]*ast.VariableDeclaration) {
	for i := len(path) - 2; i > 0; i-- {
		if _, inParameters := path[i+1].(*ast.ParameterList); inParameters {
			continue
		}
		switch function := path[i].(type) {
		case *ast.FunctionLiteral:
			return function, &function.DeclarationList
		case *ast.ArrowFunctionLiteral:
			return function, &function.DeclarationList
		case *ast.ClassStaticBlock:
			return function, &function.DeclarationList
		}
	}
	return path[0], &path[0].(*ast.ArrowFunctionLiteral).DeclarationList
}
