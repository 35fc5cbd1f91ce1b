package js

import (
	"slices"
	"strings"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/token"
	"github.com/dop251/goja/unistring"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// The counter's variables are added to the syntax tree under names that no
// source text can spell, so a script can neither reach nor shadow them, even
// through eval. Positions and Function.prototype.toString stay as they were.
const (
	loopLimit    unistring.String = "%limit"
	loopExceeded unistring.String = "%exceeded"
	loopsLeft    unistring.String = "%left"
)

// countLoops gives each function that loops a budget for each activation:
//
//	function f() { var %left = %limit; while (test) { if (--%left); else %exceeded(); body } }
//
// If there is any loop, it adds %limit (see loopBudget) and %exceeded to the
// module's parameters and returns true.
func countLoops(module *ast.ArrowFunctionLiteral) bool {
	var counter loopCounter
	counter.visitFunction(module)
	if counter.found {
		addParameter(module, loopLimit)
		addParameter(module, loopExceeded)
	}
	return counter.found
}

type loopCounter struct {
	found bool
}

// visitFunction instruments node and reports true, if node has activations of its own.
func (c *loopCounter) visitFunction(node ast.Node) bool {
	switch function := node.(type) {
	case *ast.FunctionLiteral:
		c.instrument(function, function.Source, function.Body, &function.DeclarationList)
	case *ast.ArrowFunctionLiteral:
		block, _ := function.Body.(*ast.BlockStatement) // an expression has no loop of its own
		c.instrument(function, function.Source, block, &function.DeclarationList)
	case *ast.ClassStaticBlock:
		c.instrument(function, function.Source, function.Block, &function.DeclarationList)
	default:
		return false
	}
	return true
}

func (c *loopCounter) instrument(function ast.Node, source string, block *ast.BlockStatement, hoisted *[]*ast.VariableDeclaration) {
	if source != "" && !strings.Contains(source, "for") && !strings.Contains(source, "while") {
		return
	}
	bodies := map[*ast.Statement]file.Idx{}
	jsast.Walk(function, func(node ast.Node) bool {
		if body := loopBody(node); body != nil {
			bodies[body] = node.Idx0()
		}
		return !c.visitFunction(node)
	})
	if len(bodies) == 0 {
		return
	}
	c.found = true
	for body, at := range bodies {
		*body = &ast.BlockStatement{LeftBrace: at, List: []ast.Statement{spendIteration(at), *body}, RightBrace: at}
	}
	at := block.LeftBrace
	budget := []*ast.Binding{{
		Target:      &ast.Identifier{Name: loopsLeft, Idx: at},
		Initializer: &ast.Identifier{Name: loopLimit, Idx: at},
	}}
	*hoisted = append(*hoisted, &ast.VariableDeclaration{Var: at, List: budget})
	// Going ahead of a "use strict" does no harm: all of the script is strict.
	block.List = slices.Insert(block.List, 0, ast.Statement(&ast.VariableStatement{Var: at, List: budget}))
}

func loopBody(node ast.Node) *ast.Statement {
	switch loop := node.(type) {
	case *ast.ForStatement:
		return &loop.Body
	case *ast.ForInStatement:
		return &loop.Body
	case *ast.ForOfStatement:
		return &loop.Body
	case *ast.WhileStatement:
		return &loop.Body
	case *ast.DoWhileStatement:
		return &loop.Body
	}
	return nil
}

func spendIteration(at file.Idx) ast.Statement {
	return &ast.IfStatement{
		If:         at,
		Test:       &ast.UnaryExpression{Operator: token.DECREMENT, Idx: at, Operand: &ast.Identifier{Name: loopsLeft, Idx: at}},
		Consequent: &ast.EmptyStatement{Semicolon: at},
		Alternate: &ast.ExpressionStatement{Expression: &ast.CallExpression{
			Callee:           &ast.Identifier{Name: loopExceeded, Idx: at},
			LeftParenthesis:  at,
			RightParenthesis: at,
		}},
	}
}

// loopBudget is the value of %limit: a count down from it reaches zero on the
// first iteration too many. It stays within JavaScript's exact integers.
func loopBudget(maxIterations int64) int64 {
	return min(maxIterations, 1<<52) + 1
}
