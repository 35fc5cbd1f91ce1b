// Package jsast parses, walks and rewrites goja's syntax trees.
package jsast

import (
	"reflect"
	"strings"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/parser"
)

// Parse parses a script without reading any file that a sourceMappingURL
// comment names. A syntax error is a parser.ErrorList.
func Parse(name, script string) (*ast.Program, error) {
	if strings.Contains(script, "using ") {
		return parseWithUsing(name, script)
	}
	return parse(name, script)
}

func parse(name, script string) (*ast.Program, error) {
	return parser.ParseFile(nil, name, script, 0, parser.WithDisableSourceMaps)
}

// Walk calls visit for each node below root, parents first, and skips the
// children of a node for which visit returns false. Names of properties and
// of declared functions are nodes too, except after a dot.
//
// It uses reflection so that a node type added to goja cannot be missed.
func Walk(root ast.Node, visit func(ast.Node) bool) {
	walk(reflect.ValueOf(root).Elem(), visit)
}

// hoisted is the type of a function's index of the var statements in its body.
var hoisted = reflect.TypeFor[[]*ast.VariableDeclaration]()

func walk(value reflect.Value, visit func(ast.Node) bool) {
	switch value.Kind() {
	case reflect.Interface:
		walk(value.Elem(), visit)
	case reflect.Pointer:
		if value.IsNil() || !value.CanInterface() {
			return
		}
		if node, ok := reflect.TypeAssert[ast.Node](value); !ok || visit(node) {
			walk(value.Elem(), visit)
		}
	case reflect.Struct:
		for i := range value.NumField() { //nolint:modernize // Fields would also describe each field, which is far slower
			walk(value.Field(i), visit)
		}
	case reflect.Slice:
		if value.Type() == hoisted {
			return
		}
		for i := range value.Len() {
			walk(value.Index(i), visit)
		}
	}
}
