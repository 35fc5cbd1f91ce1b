package lower

import (
	"slices"

	"github.com/dop251/goja/ast"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// avoidCompilerFaults steers a node around the shortcuts of goja's compiler that go wrong.
func avoidCompilerFaults(node ast.Node, path jsast.Path) {
	switch node := node.(type) {
	case *ast.IfStatement:
		node.Test = notConstant(node.Test)
	case *ast.WhileStatement:
		node.Test = notConstant(node.Test)
	case *ast.ForStatement:
		if node.Test != nil {
			node.Test = notConstant(node.Test)
		}
	case *ast.TryStatement:
		function, _ := enclosingFunction(path)
		literal, ok := function.(*ast.FunctionLiteral)
		inGenerator := ok && literal.Generator
		node.Body = closingIterators(node.Body)
		if node.Catch != nil && (node.Finally != nil || inGenerator) {
			node.Catch.Body = closingIterators(node.Catch.Body)
		}
		if node.Finally != nil && inGenerator {
			node.Finally = closingIterators(node.Finally)
		}
		// A jump that stands directly in a finally block would redirect the other jumps of the statement.
		if node.Finally != nil && slices.ContainsFunc(node.Finally.List, isJump) {
			node.Finally = jsast.Statement(node.Finally.LeftBrace, "{ $0 }", node.Finally).(*ast.BlockStatement)
		}
	case *ast.ClassLiteral:
		if slices.ContainsFunc(node.Body, isComputedSetter) {
			node.Body = slices.Insert(node.Body, 0, hideMembers(node))
		}
	case *ast.FieldDefinition:
		// goja looks for the method around "super" before it has made one of the initializer.
		if _, arrow := node.Initializer.(*ast.ArrowFunctionLiteral); node.Initializer != nil && !arrow && usesSuper(node) {
			node.Initializer = jsast.Expression(node.Idx, "(() => $0)()", node.Initializer)
		}
	}
}

// closingIterators gives a block a handler of its own, where the loops that it
// leaves by a throw close their iterators. While goja closes one it may lose its
// notes on the handler, and so drop the exception or handle it twice. This one can bear that.
func closingIterators(block *ast.BlockStatement) *ast.BlockStatement {
	if len(block.List) == 0 {
		return block
	}
	wrapper := jsast.Statement(block.LeftBrace, "{ try {} catch ($error) { throw $error } }").(*ast.BlockStatement)
	wrapper.List[0].(*ast.TryStatement).Body = block
	return wrapper
}

// notConstant hides a test from the compiler. Where that drops a dead branch,
// a jump in the branch overwrites live instructions. A sequence of one costs nothing.
func notConstant(test ast.Expression) ast.Expression {
	return &ast.SequenceExpression{Sequence: []ast.Expression{test}}
}

func isComputedSetter(element ast.ClassElement) bool {
	method, ok := element.(*ast.MethodDefinition)
	return ok && method.Computed && method.Kind == ast.PropertyKindSet
}

// hideMembers returns a static block for a class whose computed setter goja makes
// enumerable. It runs when all methods are in place, and no field is yet.
func hideMembers(class *ast.ClassLiteral) ast.ClassElement {
	return jsast.Expression(class.Class, `class { static {
		for (const $holder of [this, this.prototype])
			for (const $key of globalThis.Reflect.ownKeys($holder)) globalThis.Reflect.defineProperty($holder, $key, {enumerable: false});
	} }`).(*ast.ClassLiteral).Body[0]
}

func isJump(statement ast.Statement) bool {
	_, ok := statement.(*ast.BranchStatement)
	return ok
}
