package lower

import (
	"slices"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// optionalChain spells out a chain that goja would end early with a part of a
// call left on its stack. whole is the chain, or the delete that applies to it.
func (l *lowering) optionalChain(whole ast.Expression, chain *ast.OptionalChain, path jsast.Path) ast.Expression {
	var links []ast.Expression
	for link := chain.Expression; leftOf(link) != nil; link = withoutMark(*leftOf(link)) {
		links = append(links, link)
	}
	called := isCalled(whole, path)
	if !called && !slices.ContainsFunc(links, isFragileCall) {
		return whole
	}

	at := chain.Idx0()
	ends := jsast.Expression(at, "false")
	for _, link := range slices.Backward(links) {
		left := leftOf(link)
		optional, ok := (*left).(*ast.Optional)
		if !ok {
			continue
		}
		value := l.temporary(chain, path)
		*left = value
		if call, ok := link.(*ast.CallExpression); ok {
			if receiver := l.receiverOf(optional.Expression, path); receiver != nil {
				call.Callee, call.ArgumentList = jsast.Expression(at, "$0.call", value), slices.Insert(call.ArgumentList, 0, receiver)
			}
		}
		ends = jsast.Expression(at, "$0 || ($1 = $2) == null", ends, value, optional.Expression)
	}

	result := chain.Expression
	if whole != chain {
		return jsast.Expression(at, "$0 || delete $1", ends, result)
	}
	if called {
		if receiver := l.receiverOf(result, path); receiver != nil {
			result = jsast.Expression(at, `typeof ($0 = $1) === "function" ? $0.bind($2) : $0`, l.temporary(chain, path), result, receiver)
		}
	}
	return jsast.Expression(at, "$0 ? void 0 : $1", ends, result)
}

// leftOf returns the place of what a link of a chain applies to, or nil for anything else.
func leftOf(link ast.Expression) *ast.Expression {
	switch link := link.(type) {
	case *ast.DotExpression:
		return &link.Left
	case *ast.PrivateDotExpression:
		return &link.Left
	case *ast.BracketExpression:
		return &link.Left
	case *ast.CallExpression:
		return &link.Callee
	}
	return nil
}

func withoutMark(link ast.Expression) ast.Expression {
	if optional, ok := link.(*ast.Optional); ok {
		return optional.Expression
	}
	return link
}

// isFragileCall reports whether link is a call for which goja pushes something before it evaluates the callee.
func isFragileCall(link ast.Expression) bool {
	call, ok := link.(*ast.CallExpression)
	if !ok {
		return false
	}
	_, callsResult := withoutMark(call.Callee).(*ast.CallExpression)
	return callsResult || slices.ContainsFunc(call.ArgumentList, func(argument ast.Expression) bool {
		_, spread := argument.(*ast.SpreadElement)
		return spread
	})
}

// isCalled reports whether a chain in parentheses is what a call or a tagged template calls.
func isCalled(chain ast.Expression, path jsast.Path) bool {
	switch parent := path.Parent().(type) {
	case *ast.CallExpression:
		return parent.Callee == chain
	case *ast.TemplateLiteral:
		return parent.Tag == chain
	case *ast.Optional:
		return isCalled(parent, path[:len(path)-1])
	}
	return false
}

func (l *lowering) delete(unary *ast.UnaryExpression, path jsast.Path) ast.Expression {
	if chain, ok := unary.Operand.(*ast.OptionalChain); ok {
		return l.optionalChain(unary, chain, path)
	}
	if leftOf(unary.Operand) == nil { // goja would not evaluate it
		return jsast.Expression(unary.Idx, "$0, true", unary.Operand)
	}
	return unary
}

func isDelete(node ast.Node) bool {
	unary, ok := node.(*ast.UnaryExpression)
	return ok && unary.Operator == token.DELETE
}

// receiverOf has callee keep the object whose member it is, and returns that. It returns nil if callee is no member.
func (l *lowering) receiverOf(callee ast.Expression, path jsast.Path) ast.Expression {
	object := leftOf(callee)
	if _, call := callee.(*ast.CallExpression); call || object == nil {
		return nil
	}
	if _, ok := (*object).(*ast.SuperExpression); ok {
		return &ast.ThisExpression{Idx: callee.Idx0()}
	}
	receiver := l.temporary(callee, path)
	*object = &ast.AssignExpression{Operator: token.ASSIGN, Left: receiver, Right: *object}
	return receiver
}
