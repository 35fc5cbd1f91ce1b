package lower

import (
	"slices"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// generators makes the body of each async generator a plain generator,
// which yields pairs such as ["await", promise] to the polyfill that drives it.
func (l *lowering) generators(node ast.Node, path jsast.Path) ast.Node {
	switch node := node.(type) {
	case *ast.AwaitExpression:
		if inAsyncGenerator(path) {
			return jsast.Expression(node.Await, `yield ["await", $0]`, node.Argument)
		}
	case *ast.ReturnStatement:
		if node.Argument != nil && inAsyncGenerator(path) {
			node.Argument = jsast.Expression(node.Return, `yield ["await", $0]`, node.Argument)
		}
	case *ast.YieldExpression:
		if inAsyncGenerator(path) {
			return yield(node)
		}
		if node.Delegate {
			l.needs[Delegates], node.Argument = true, jsast.Expression(node.Yield, "new $Delegate($0)", node.Argument)
		}
	case *ast.ForOfStatement:
		if node.Await && inAsyncGenerator(path) {
			return l.wrapsLoop(forAwait(node))
		}
	case *ast.LabelledStatement:
		return l.relabel(node)
	case *ast.BlockStatement:
		node.List = withMarks(node.List)
	case *ast.FunctionLiteral:
		if !isAsyncGenerator(node) {
			break
		}
		l.needs[AsyncGenerators] = true
		if _, declared := path.Parent().(*ast.FunctionDeclaration); !declared {
			return markExpression(drive(node), path.Parent())
		}
	case *ast.CaseStatement:
		node.Consequent = withMarks(node.Consequent)
	}
	return node
}

func isAsyncGenerator(node ast.Node) bool {
	function, ok := node.(*ast.FunctionLiteral)
	return ok && function.Async && function.Generator
}

func inAsyncGenerator(path jsast.Path) bool {
	function, _ := enclosingFunction(path)
	return isAsyncGenerator(function)
}

func yield(node *ast.YieldExpression) ast.Expression {
	switch {
	case node.Delegate:
		return jsast.Expression(node.Yield, `yield ["yield*", $0]`, node.Argument)
	case node.Argument == nil:
		return jsast.Expression(node.Yield, `yield ["yield"]`)
	}
	return jsast.Expression(node.Yield, `yield ["yield", $0]`, node.Argument)
}

func forAwait(loop *ast.ForOfStatement) ast.Statement {
	value := jsast.Expression(loop.For, "$loop.value")
	var bind ast.Statement
	switch into := loop.Into.(type) {
	case *ast.ForDeclaration:
		kind := token.LET
		if into.IsConst {
			kind = token.CONST
		}
		bind = &ast.LexicalDeclaration{Idx: into.Idx, Token: kind, List: []*ast.Binding{{Target: into.Target, Initializer: value}}}
	case *ast.ForIntoVar:
		bind = &ast.VariableStatement{Var: loop.For, List: []*ast.Binding{{Target: into.Binding.Target, Initializer: value}}}
	case *ast.ForIntoExpression:
		bind = jsast.Statement(loop.For, "$0 = $1", into.Expression, value)
	}
	return jsast.Statement(loop.For, `{
		const $loop = new $generators.Loop($0);
		try {
			while ($loop.accept(yield ["await", $loop.next()])) { $1; $2 }
		} catch ($error) {
			try { if ($loop.mustClose()) yield ["await", $loop.close()] } catch {}
			throw $error;
		} finally {
			if ($loop.mustClose()) $loop.check(yield ["await", $loop.close()]);
		}
	}`, loop.Source, bind, loop.Body)
}

// drive makes an async generator a plain function that hands its body to the
// polyfill. The parameters and the var declarations stay with that function.
func drive(function *ast.FunctionLiteral) *ast.FunctionLiteral {
	at := function.Body.LeftBrace
	body := jsast.Expression(at, "function* () {}").(*ast.FunctionLiteral)
	body.Body = function.Body
	var callee ast.Expression = body
	if usesSuper(function.Body) {
		// Only a method may say super, and its own must lead to the outer method's.
		holder := jsast.Expression(at, `{__proto__: $generators.home(($key) => super[$key], ($key, $value) => { super[$key] = $value })}`).(*ast.ObjectLiteral)
		holder.Value = append(holder.Value, &ast.PropertyKeyed{Key: &ast.StringLiteral{Idx: at}, Kind: ast.PropertyKindMethod, Value: body})
		callee = jsast.Expression(at, `$0[""]`, holder)
	} else if function.Name != nil {
		callee = named(body, function.Name.Name) // for stack traces
	}
	function.Async, function.Generator = false, false
	function.Body = jsast.Statement(at, "{ return $generators.start($0, this, arguments) }", callee).(*ast.BlockStatement)
	return function
}

func usesSuper(body ast.Node) (uses bool) {
	jsast.Walk(body, func(node ast.Node) bool {
		switch node.(type) {
		case *ast.SuperExpression:
			uses = true
		case *ast.FunctionLiteral, *ast.FieldDefinition, *ast.ClassStaticBlock: // they have their own
			return false
		}
		return !uses
	})
	return uses
}

// markExpression gives a function the prototypes of an async generator
// function, by which libraries tell one. A method has to stay a literal.
func markExpression(function *ast.FunctionLiteral, parent ast.Node) ast.Expression {
	switch parent := parent.(type) {
	case *ast.MethodDefinition:
		return function
	case *ast.PropertyKeyed:
		if parent.Kind != ast.PropertyKindValue || parent.Computed {
			return function
		}
	}
	var value ast.Expression = function
	if name, ok := impliedName(parent); ok && function.Name == nil {
		value = named(function, name)
	}
	return jsast.Expression(function.Function, "$generators.mark($0)", value)
}

// withMarks rewrites the async generators that statements declare, and marks them first of all.
func withMarks(statements []ast.Statement) []ast.Statement {
	var marks []ast.Statement
	for _, statement := range statements {
		if declaration, ok := statement.(*ast.FunctionDeclaration); ok && isAsyncGenerator(declaration.Function) {
			marks = append(marks, jsast.Statement(declaration.Idx0(), "$generators.mark($0)", drive(declaration.Function).Name))
		}
	}
	return slices.Insert(statements, 0, marks...)
}
