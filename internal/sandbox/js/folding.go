package js

import (
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"

	"davit.dev/davit/internal/sandbox/js/jsast"
	"davit.dev/davit/internal/sandbox/js/lower"
)

// deferBigArithmetic keeps goja's compiler from working out 3n ** 300000000n
// itself, so that the cost falls on a call and its limits. It makes the right
// operand a sequence of one, which the compiler does not take for a constant.
func deferBigArithmetic(module ast.Node, script string) {
	if !lower.MayMakeBigInts(script) {
		return
	}
	jsast.Walk(module, func(node ast.Node) bool {
		if binary, ok := node.(*ast.BinaryExpression); ok {
			switch binary.Operator {
			case token.EXPONENT, token.SHIFT_LEFT, token.SHIFT_RIGHT:
				binary.Right = &ast.SequenceExpression{Sequence: []ast.Expression{binary.Right}}
			}
		}
		return true
	})
}
