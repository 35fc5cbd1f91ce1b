package jsbuild

import (
	"strings"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"

	"davit.dev/davit/internal/sandbox/js"
	"davit.dev/davit/internal/sandbox/js/jsast"
)

// The names that the wrapper declares. The linked code uses the first two
// without declaring them, so esbuild renames any of the user's that clash.
const (
	importerName = "__davitImport"
	exportedName = "__davitExported"
	// dynamicImportName is as long as the keyword that it replaces.
	dynamicImportName = "__$imp"
)

// requireName hides an undeclared "require" from esbuild, until wrap puts it back.
const requireName = "__$require"

// header opens the function while the code is examined. It fills one line, as
// does the header that wrap settles on, so the source map suits both.
const header = "async () => {\n"

// wrap makes linked code the function that js.Artifact describes. Its edits
// keep every token in its place, so the source map stays true.
func wrap(artifact *js.Artifact, code string, sourceMap []byte, source string) error {
	code = revealAwaitUsing(code)
	// goja cannot parse import(), and only a parse tells it from a method or a
	// string: rename every candidate, and keep the ones that prove to be calls.
	artifact.Script = header + strings.ReplaceAll(code, "import(", dynamicImportName+"(") + "}" // to place a syntax error
	tree, err := jsast.Parse("", artifact.Script)
	if err != nil {
		return err
	}
	from, err := newOrigins(tree.File, sourceMap, source)
	if err != nil {
		return err
	}
	module := tree.Body[0].(*ast.ExpressionStatement).Expression.(*ast.ArrowFunctionLiteral)
	text := []byte(code)
	edit := func(at file.Idx, with string) { copy(text[int(at)-tree.File.Base()-len(header):], with) }
	rename := func(identifier *ast.Identifier, name string) { edit(identifier.Idx, name) }
	restoreDeadZones(module, from, edit)
	restoreNames(module, from, edit)

	var prologue string
	jsast.Walk(module, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.CallExpression:
			if callee, ok := node.Callee.(*ast.Identifier); ok && callee.Name == dynamicImportName {
				rename(callee, dynamicImportName)
				prologue = " const " + dynamicImportName + " = async (name) => " + importerName + "(name);"
			}
		case *ast.Identifier:
			if node.Name == requireName {
				rename(node, "require   ")
			}
		case *ast.Binding:
			restoreClassName(node, rename)
		case *ast.FunctionLiteral:
			artifact.NewSyntax = artifact.NewSyntax || node.Async && node.Generator
		}
		artifact.NewSyntax = artifact.NewSyntax || jsast.UsingIn(node) != nil
		return true
	})

	signature := "()"
	if prologue != "" || strings.Contains(code, importerName) {
		signature = "(" + importerName + ")"
	}
	if awaitsAtTopLevel(module) {
		signature = "async " + signature
	}
	artifact.Script = signature + " => { var " + exportedName + ";" + prologue + "\n" + string(text) + "return " + exportedName + ";\n}\n"
	return nil
}

// restoreClassName undoes esbuild's "var A = class _A {}" for a class that
// mentions itself, which would show in A.name and so in errors' names.
func restoreClassName(binding *ast.Binding, rename func(*ast.Identifier, string)) {
	variable, named := binding.Target.(*ast.Identifier)
	class, isClass := binding.Initializer.(*ast.ClassLiteral)
	if !named || !isClass || class.Name == nil || class.Name.Name != "_"+variable.Name {
		return
	}
	var uses []*ast.Identifier
	safe := true
	jsast.Walk(class, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Identifier:
			if node.Name == class.Name.Name {
				uses = append(uses, node)
			}
			safe = safe && node.Name != variable.Name
		case *ast.PropertyShort:
			safe = safe && node.Name.Name != class.Name.Name && node.Name.Name != variable.Name
		}
		return safe
	})
	if safe {
		for _, use := range uses {
			rename(use, " ") // over the underscore
		}
	}
}

func awaitsAtTopLevel(module ast.Node) bool {
	awaits := false
	jsast.Walk(module, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FunctionLiteral, *ast.ArrowFunctionLiteral:
			return false
		case *ast.AwaitExpression:
			awaits = true
		case *ast.ForOfStatement:
			awaits = awaits || node.Await
		}
		if declaration := jsast.UsingIn(node); declaration != nil && declaration.Token == jsast.AwaitUsing {
			awaits = true
		}
		return !awaits
	})
	return awaits
}
