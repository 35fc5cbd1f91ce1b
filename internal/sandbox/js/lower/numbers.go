package lower

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"
	"github.com/dop251/goja/unistring"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

var bigIntLiteral = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d[[:xdigit:]]*n\b`) })

// MayMakeBigInts reports false for a script that has no way to a BigInt.
func MayMakeBigInts(script string) bool {
	return strings.Contains(script, "Big") || strings.Contains(script, "eval") ||
		strings.Contains(script, "Function(") || bigIntLiteral().MatchString(script)
}

// unary rewrites ++, -- and -. goja keeps a whole number either as an integer
// or as a float, and takes the two for different keys of a Map. Only these
// operators make the second kind: of a string, of -0, or of a tiny fraction.
// The value of v++ is always of the first kind, for a BigInt too, so the rewrites read their results that way.
func (l *lowering) unary(unary *ast.UnaryExpression, path jsast.Path) ast.Expression {
	switch unary.Operator {
	case token.MINUS:
		if _, literal := unary.Operand.(*ast.NumberLiteral); literal {
			return unary
		}
		if !l.bigInts {
			return &ast.BinaryExpression{Operator: token.MULTIPLY, Left: unary.Operand, Right: number(unary, -1)}
		}
		return jsast.Expression(unary.Idx0(), "$0 = $1, $0++", l.temporary(unary, path), unary)
	case token.INCREMENT, token.DECREMENT:
		if name, ok := unary.Operand.(*ast.Identifier); ok && strings.HasPrefix(string(name.Name), "%") {
			return unary // a loop counter
		}
		return l.update(unary, path)
	}
	return unary
}

func (l *lowering) update(unary *ast.UnaryExpression, path jsast.Path) ast.Expression {
	if unary.Postfix && isUsed(unary, path) {
		return l.updateInSteps(unary, true, path)
	}
	subtrahend := int64(1)
	if unary.Operator == token.INCREMENT {
		subtrahend = -1
	}
	quick := &ast.AssignExpression{Operator: token.MINUS, Left: unary.Operand, Right: number(unary, subtrahend)}
	if !l.bigInts {
		return quick
	}
	if _, ok := unary.Operand.(*ast.Identifier); ok {
		return jsast.Expression(unary.Idx0(), `typeof $0 === "number" ? $1 : $2`, unary.Operand, quick, l.updateInSteps(unary, false, path))
	}
	return l.updateInSteps(unary, false, path)
}

// updateInSteps reads the target once and writes it once, as the operator does.
func (l *lowering) updateInSteps(unary *ast.UnaryExpression, givesOld bool, path jsast.Path) ast.Expression {
	var steps []ast.Expression
	at, value := unary.Idx0(), l.temporary(unary, path)
	once := func(part *ast.Expression) {
		switch (*part).(type) {
		case *ast.ThisExpression, *ast.SuperExpression:
		default:
			held := l.temporary(unary, path)
			steps, *part = append(steps, &ast.AssignExpression{Operator: token.ASSIGN, Left: held, Right: *part}), held
		}
	}
	switch target := unary.Operand.(type) {
	case *ast.DotExpression:
		once(&target.Left)
	case *ast.PrivateDotExpression:
		once(&target.Left)
	case *ast.BracketExpression:
		once(&target.Left)
		once(&target.Member)
	}
	if operator := unary.Operator.String(); givesOld {
		steps = append(steps, jsast.Expression(at, "$1 = $0, $2 = $1"+operator+", $0 = $1++, $2", unary.Operand, value, l.temporary(unary, path)))
	} else {
		steps = append(steps, jsast.Expression(at, "$1 = $0, $1 = $1++, $1"+operator+", $0 = $1++", unary.Operand, value))
	}
	return &ast.SequenceExpression{Sequence: steps}
}

// isUsed reports whether anything may read the value of node.
func isUsed(node ast.Node, path jsast.Path) bool {
	switch parent := path.Parent().(type) {
	case *ast.ExpressionStatement:
		return false
	case *ast.ForStatement:
		return node != parent.Update
	case *ast.SequenceExpression:
		return node == parent.Sequence[len(parent.Sequence)-1] && isUsed(parent, path[:len(path)-1])
	}
	return true
}

func number(at ast.Node, value int64) ast.Expression {
	return &ast.NumberLiteral{Idx: at.Idx0(), Value: value}
}

// temporary declares a new variable in the function around node.
func (l *lowering) temporary(node ast.Node, path jsast.Path) *ast.Identifier {
	l.temporaries++
	name := &ast.Identifier{Name: unistring.String("%" + strconv.Itoa(l.temporaries)), Idx: node.Idx0()}
	_, hoisted := enclosingFunction(path)
	*hoisted = append(*hoisted, &ast.VariableDeclaration{Var: name.Idx, List: []*ast.Binding{{Target: name}}})
	return name
}
