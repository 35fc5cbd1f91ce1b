package lower

import (
	"slices"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/token"
	"github.com/dop251/goja/unistring"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// defaults mends the parameters that have default values.
func defaults(parameters *ast.ParameterList) {
	first := slices.IndexFunc(parameters.List, func(parameter *ast.Binding) bool { return parameter.Initializer != nil })
	if first < 0 {
		return
	}
	for _, parameter := range parameters.List {
		// goja does not name a function after the parameter whose default it is.
		if name, ok := parameter.Target.(*ast.Identifier); ok && isNameless(parameter.Initializer) {
			parameter.Initializer = named(parameter.Initializer, name.Name)
		}
	}
	if !refersAhead(parameters.List) {
		return
	}
	// goja would drop the arguments of (a = () => b, b = 1), but not those of (...[a = () => b, b = 1]).
	pattern := &ast.ArrayPattern{LeftBracket: parameters.Opening, RightBracket: parameters.Closing, Rest: parameters.Rest}
	for _, parameter := range parameters.List[first:] {
		var element ast.Expression = parameter.Target
		if parameter.Initializer != nil {
			element = &ast.AssignExpression{Operator: token.ASSIGN, Left: element, Right: parameter.Initializer}
		}
		pattern.Elements = append(pattern.Elements, element)
	}
	parameters.List, parameters.Rest = parameters.List[:first], pattern
}

// refersAhead reports whether the name of a parameter occurs in its own default or before it.
func refersAhead(parameters []*ast.Binding) bool {
	seen := map[unistring.String]bool{}
	return slices.ContainsFunc(parameters, func(parameter *ast.Binding) bool {
		jsast.Walk(parameter, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.Identifier:
				seen[node.Name] = seen[node.Name] || node != parameter.Target
			case *ast.PropertyShort:
				seen[node.Name.Name] = true
			}
			return true
		})
		name, ok := parameter.Target.(*ast.Identifier)
		return ok && seen[name.Name]
	})
}
