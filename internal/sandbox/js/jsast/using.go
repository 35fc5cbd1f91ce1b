package jsast

import (
	"regexp"
	"strings"
	"sync"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/token"
)

// goja has no "using" declarations. Parse gives them as an
// *ast.LexicalDeclaration with one of these tokens, which goja cannot compile.
const (
	Using      = token.WITH
	AwaitUsing = token.AWAIT
)

// usingHead matches what may open a declaration, as esbuild prints one.
var usingHead = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(await )?\busing +[\w$\\{}]+ (?:=|of )`)
})

// parseWithUsing parses each "using" as "const". Only a parse tells a
// declaration from the text of a string, so it tries every candidate, and
// parses again if some prove to be something else.
func parseWithUsing(name, script string) (*ast.Program, error) {
	heads := map[int]string{}
	for _, match := range usingHead().FindAllStringIndex(script, -1) {
		text := script[match[0]:match[1]]
		heads[match[0]] = text[:strings.Index(text, "using")+len("using")]
	}
	for {
		text := []byte(script)
		for offset, head := range heads {
			copy(text[offset:], "const"+strings.Repeat(" ", len(head)-len("const")))
		}
		tree, err := parse(name, string(text))
		if err != nil || len(heads) == 0 {
			return tree, err
		}
		declared := markUsing(tree, heads)
		if len(declared) == len(heads) {
			return tree, nil
		}
		heads = declared
	}
}

// markUsing gives the declarations at heads their tokens, and returns the heads that it found.
func markUsing(tree *ast.Program, heads map[int]string) map[int]string {
	found := map[int]string{}
	kind := func(at file.Idx, otherwise token.Token) token.Token {
		offset := int(at) - tree.File.Base()
		head, ok := heads[offset]
		if !ok {
			return otherwise
		}
		if found[offset] = head; head == "using" {
			return Using
		}
		return AwaitUsing
	}
	for _, statement := range tree.Body {
		Walk(statement, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.LexicalDeclaration:
				node.Token = kind(node.Idx, node.Token)
			case *ast.ForLoopInitializerLexicalDecl:
				node.LexicalDeclaration.Token = kind(node.LexicalDeclaration.Idx, node.LexicalDeclaration.Token)
			case *ast.ForOfStatement:
				if into, ok := node.Into.(*ast.ForDeclaration); ok && kind(into.Idx, token.CONST) != token.CONST {
					declareInBody(node, into, kind(into.Idx, token.CONST))
				}
			}
			return true
		})
	}
	return found
}

// declareInBody turns "for (using x of items) body", whose node has no token,
// into "for (const %item of items) { using x = %item; body }".
func declareInBody(loop *ast.ForOfStatement, into *ast.ForDeclaration, kind token.Token) {
	item := &ast.Identifier{Name: "%item", Idx: into.Idx}
	declaration := &ast.LexicalDeclaration{Idx: into.Idx, Token: kind, List: []*ast.Binding{{Target: into.Target, Initializer: item}}}
	into.Target, loop.Body = item, Statement(into.Idx, "{ $0; $1 }", declaration, loop.Body)
}

// UsingIn returns the "using" or "await using" that node is, as a statement or as the head of a loop, or nil.
func UsingIn(node ast.Node) *ast.LexicalDeclaration {
	declaration, _ := node.(*ast.LexicalDeclaration)
	if head, ok := node.(*ast.ForLoopInitializerLexicalDecl); ok {
		declaration = &head.LexicalDeclaration
	}
	if declaration == nil || declaration.Token != Using && declaration.Token != AwaitUsing {
		return nil
	}
	return declaration
}
