package lower

import (
	"slices"

	"github.com/dop251/goja/ast"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// avoidCompilerFaults steers a node around the shortcuts of goja's compiler that go wrong.
func avoidCompilerFaults(node ast.Node) {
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
		// A jump that stands directly in a finally block would redirect the other jumps of the statement.
		if node.Finally != nil && slices.ContainsFunc(node.Finally.List, isJump) {
			node.Finally = jsast.Statement(node.Finally.LeftBrace, "{ $0 }", node.Finally).(*ast.BlockStatement)
		}
	case *ast.FieldDefinition:
		// goja looks for the method around "super" before it has made one of the initializer.
		if node.Initializer != nil && !isNameless(node.Initializer) && usesSuper(node) {
			node.Initializer = jsast.Expression(node.Idx, "(() => $0)()", node.Initializer)
		}
	}
}

// notConstant hides a test from the compiler. Where that drops a dead branch,
// a jump in the branch overwrites live instructions. A sequence of one costs nothing.
func notConstant(test ast.Expression) ast.Expression {
	return &ast.SequenceExpression{Sequence: []ast.Expression{test}}
}

func isJump(statement ast.Statement) bool {
	_, ok := statement.(*ast.BranchStatement)
	return ok
}
