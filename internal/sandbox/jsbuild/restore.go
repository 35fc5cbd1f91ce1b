package jsbuild

import (
	"strings"
	"unicode"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// restoreDeadZones undoes esbuild's "var" for a top-level let, const or class,
// which would give undefined before its declaration. The build has refused assignments to constants.
func restoreDeadZones(module *ast.ArrowFunctionLiteral, from *origins, edit func(file.Idx, string)) {
	for _, statement := range module.Body.(*ast.BlockStatement).List {
		declaration, ok := statement.(*ast.VariableStatement)
		if !ok {
			continue
		}
		keyword, rest := cutWord(from.at(declaration.Var))
		for keyword == "export" || keyword == "default" || keyword == "abstract" {
			keyword, rest = cutWord(rest)
		}
		// esbuild's own declarations have a place too, such as the start of the file, but it does not declare their names.
		declared, _ := cutWord(rest)
		if name, ok := declaration.List[0].Target.(*ast.Identifier); ok && declared != string(name.Name) {
			continue
		}
		if keyword == "let" || keyword == "const" || keyword == "class" {
			edit(declaration.Var, "let")
		}
	}
}

// restoreNames undoes the number that esbuild adds to a name which hides
// another, if the name is a function's or a class's and so shows in its name property.
func restoreNames(module ast.Node, from *origins, edit func(file.Idx, string)) {
	renamed := map[string]string{}
	note := func(target ast.Node, value ast.Node) {
		name, ok := target.(*ast.Identifier)
		if !ok || name == nil || !endsInDigit(string(name.Name)) {
			return
		}
		switch value.(type) {
		case *ast.FunctionLiteral, *ast.ArrowFunctionLiteral, *ast.ClassLiteral:
			original := from.word(name.Idx)
			if suffix, ok := strings.CutPrefix(string(name.Name), original); ok && original != "" && suffix != "" && strings.Trim(suffix, "0123456789") == "" {
				renamed[string(name.Name)] = original
			}
		}
	}
	jsast.Walk(module, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FunctionLiteral:
			note(node.Name, node)
		case *ast.ClassLiteral:
			note(node.Name, node)
		case *ast.Binding:
			note(node.Target, node.Initializer)
		case *ast.AssignExpression:
			note(node.Left, node.Right)
		}
		return true
	})
	if len(renamed) == 0 {
		return
	}

	// A name keeps its number if esbuild's own code uses it, with the number or without.
	// The helpers that come before the user's code keep their own variables, in lower case, to themselves.
	userCode := file.Idx(from.script.Base() + strings.Index(from.script.Source(), "// "+userNamespace+":"))
	uses, generated := map[string][]file.Idx{}, map[string]bool{}
	for _, original := range renamed {
		generated[original] = false
	}
	jsast.Walk(module, func(node ast.Node) bool {
		identifier, ok := node.(*ast.Identifier)
		if short, isShort := node.(*ast.PropertyShort); isShort {
			identifier, ok = &short.Name, true
		}
		if !ok || identifier.Idx < userCode && unicode.IsLower(rune(identifier.Name[0])) {
			return true
		}
		name := string(identifier.Name)
		original, numbered := renamed[name]
		if _, wanted := generated[name]; numbered || wanted {
			switch word := from.word(identifier.Idx); {
			case numbered && word == original:
				uses[name] = append(uses[name], identifier.Idx)
			case word != name && (numbered || !unicode.IsLower(rune(name[0]))):
				generated[name] = true
			}
		}
		return true
	})
	for name, original := range renamed {
		if generated[name] || generated[original] {
			continue
		}
		for _, use := range uses[name] {
			edit(use+file.Idx(len(original)), strings.Repeat(" ", len(name)-len(original)))
		}
	}
}

func endsInDigit(name string) bool {
	return name != "" && unicode.IsDigit(rune(name[len(name)-1]))
}
