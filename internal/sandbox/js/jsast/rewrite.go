package jsast

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/parser"
	"github.com/dop251/goja/unistring"
)

// Path is the ancestors of a node, from the root down.
type Path []ast.Node

// Parent returns the nearest ancestor.
func (p Path) Parent() ast.Node { return p[len(p)-1] }

// Rewrite calls replace for each node below root, children first, and puts the
// result in the node's place without visiting it. Where goja's type for that
// place is not an interface, as for a function's body, replace must return the node itself.
func Rewrite(root ast.Node, replace func(ast.Node, Path) ast.Node) {
	r := rewriter{replace: replace, path: Path{root}}
	r.visit(reflect.ValueOf(root).Elem())
}

type rewriter struct {
	replace func(ast.Node, Path) ast.Node
	path    Path
	// at, unless it is zero, replaces every position.
	at file.Idx
}

var position = reflect.TypeFor[file.Idx]()

func (r *rewriter) visit(place reflect.Value) {
	switch place.Kind() {
	case reflect.Interface, reflect.Pointer:
		if place.IsNil() || !place.CanInterface() {
			return
		}
		node, ok := reflect.TypeAssert[ast.Node](place)
		if !ok {
			return // a literal's value
		}
		r.path = append(r.path, node)
		r.visit(reflect.ValueOf(node).Elem())
		r.path = r.path[:len(r.path)-1]
		if replacement := r.replace(node, r.path); replacement != node {
			place.Set(reflect.ValueOf(replacement))
		}
	case reflect.Struct:
		for i := range place.NumField() { //nolint:modernize // as in walk
			r.visit(place.Field(i))
		}
	case reflect.Slice:
		if place.Type() == hoisted {
			return
		}
		for i := range place.Len() {
			r.visit(place.Index(i))
		}
	case reflect.Int:
		if r.at != 0 && place.Type() == position {
			place.SetInt(int64(r.at))
		}
	}
}

// Statement builds a statement from a template, with all of it at one position.
// In the template, $0, $1 and so on stand for the parts, which are expressions
// or statements, and $name for the identifier %name, which no source text can spell.
// It panics if the template is malformed.
func Statement(at file.Idx, template string, parts ...ast.Node) ast.Statement {
	tree, err := parser.ParseFile(nil, "", "async function* f() {"+template+"}", 0, parser.WithDisableSourceMaps)
	if err != nil {
		panic(fmt.Sprintf("the template %q: %v", template, err))
	}
	body := tree.Body[0].(*ast.FunctionDeclaration).Function.Body
	placeholders := map[ast.Node]ast.Statement{}
	r := rewriter{at: at, path: Path{body}, replace: func(node ast.Node, _ Path) ast.Node {
		switch node := node.(type) {
		case *ast.Identifier:
			name, special := strings.CutPrefix(string(node.Name), "$")
			if index, err := strconv.Atoi(name); err == nil {
				statement, ok := parts[index].(ast.Statement)
				if !ok {
					return parts[index]
				}
				placeholders[node] = statement
			} else if special {
				node.Name = unistring.String("%" + name)
			}
		case *ast.ExpressionStatement:
			if statement, ok := placeholders[node.Expression]; ok {
				return statement
			}
		}
		return node
	}}
	r.visit(reflect.ValueOf(body).Elem())
	return body.List[0]
}

// Expression is Statement for an expression.
func Expression(at file.Idx, template string, parts ...ast.Node) ast.Expression {
	return Statement(at, "("+template+")", parts...).(*ast.ExpressionStatement).Expression
}
