package lower

import (
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// deferReturn rewrites a return that stands in a try within a finally block.
// goja has one place for the value being returned, so if that return is called
// off, its value would replace that of the return which the finally block interrupted.
// It becomes a jump to the end of that block, where finishReturns puts the real one.
func (l *lowering) deferReturn(statement *ast.ReturnStatement, path jsast.Path) ast.Statement {
	var outermost *ast.TryStatement
	inTry := false
	function, _ := enclosingFunction(path)
	for i := len(path) - 2; path[i] != function; i-- {
		if try, ok := path[i].(*ast.TryStatement); ok {
			if inTry && path[i+1] == try.Finally {
				outermost = try
			}
			inTry = true
		}
	}
	if outermost == nil {
		return statement
	}
	value, argument := l.temporary(statement, path), statement.Argument
	if argument == nil {
		argument = jsast.Expression(statement.Return, "void 0")
	}
	l.returns[outermost] = append(l.returns[outermost], value)
	// The variable's name serves as the label too.
	jump := &ast.BranchStatement{Idx: statement.Return, Token: token.BREAK, Label: value}
	return jsast.Statement(statement.Return, "{ $0 = $1; $2 }", value, argument, jump)
}

func (l *lowering) finishReturns(try *ast.TryStatement) {
	for _, value := range l.returns[try] {
		done := &ast.Identifier{Idx: value.Idx, Name: value.Name + "done"}
		try.Finally = jsast.Statement(value.Idx, "{ $0: { $1: { $2; break $0 } return $1 } }", done, value, try.Finally).(*ast.BlockStatement)
	}
}
