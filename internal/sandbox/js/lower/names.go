package lower

import (
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"
	"github.com/dop251/goja/unistring"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

func isNameless(expression ast.Expression) bool {
	switch function := expression.(type) {
	case *ast.FunctionLiteral:
		return function.Name == nil
	case *ast.ClassLiteral:
		return function.Name == nil
	case *ast.ArrowFunctionLiteral:
		return true
	}
	return false
}

// named evaluates a nameless function so that it gets name.
func named(function ast.Expression, name unistring.String) ast.Expression {
	key := &ast.StringLiteral{Idx: function.Idx0(), Value: name}
	return jsast.Expression(function.Idx0(), "{[$0]: $1}[$0]", key, function)
}

// impliedName returns the name that parent gives to a nameless function that is its value.
func impliedName(parent ast.Node) (unistring.String, bool) {
	var target ast.Node
	switch parent := parent.(type) {
	case *ast.Binding:
		target = parent.Target
	case *ast.AssignExpression:
		if parent.Operator == token.ASSIGN {
			target = parent.Left
		}
	case *ast.PropertyShort:
		target = &parent.Name
	case *ast.PropertyKeyed:
		target = parent.Key
	case *ast.FieldDefinition:
		target = parent.Key
	}
	switch target := target.(type) {
	case *ast.Identifier:
		return target.Name, true
	case *ast.StringLiteral:
		return target.Value, true
	}
	return "", false
}
