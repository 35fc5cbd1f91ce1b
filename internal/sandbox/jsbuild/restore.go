package jsbuild

import (
	"regexp"
	"sort"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/go-sourcemap/sourcemap"

	"davit.dev/davit/internal/sandbox/js/jsast"
)

// origins tells what the user wrote where linked code has a token.
type origins struct {
	script     *file.File
	lineStarts []int
	sourceMap  *sourcemap.Consumer
	source     [][]uint16
}

var lineBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\r\n|[\r\n\u2028\u2029]") })

// newOrigins takes esbuild's own map, for the code that follows header in script.
func newOrigins(script *file.File, sourceMap []byte, source string) (*origins, error) {
	consumer, err := sourcemap.Parse("", sourceMap)
	if err != nil {
		return nil, err
	}
	o := &origins{script: script, sourceMap: consumer}
	for _, match := range lineBreak().FindAllStringIndex(script.Source(), -1) {
		o.lineStarts = append(o.lineStarts, match[1])
	}
	for _, line := range lineBreak().Split(source, -1) {
		o.source = append(o.source, utf16.Encode([]rune(line)))
	}
	return o, nil
}

// word returns the word in the user's source that the token at idx comes from, if any.
func (o *origins) word(idx file.Idx) string {
	offset := int(idx) - o.script.Base()
	row := sort.SearchInts(o.lineStarts, offset+1)
	if row == 0 {
		return ""
	}
	column := 0
	for _, char := range o.script.Source()[o.lineStarts[row-1]:offset] {
		column += utf16.RuneLen(char)
	}
	source, _, row, column, ok := o.sourceMap.Source(row, column)
	if !ok || !strings.HasPrefix(source, userNamespace+":") || row > len(o.source) || column > len(o.source[row-1]) {
		return ""
	}
	rest, length := o.source[row-1][column:], 0
	for length < len(rest) && isWordPart(rune(rest[length])) {
		length++
	}
	return string(utf16.Decode(rest[:length]))
}

func isWordPart(char rune) bool {
	return char == '_' || char == '$' || unicode.IsLetter(char) || unicode.IsDigit(char)
}

// restoreDeadZones undoes esbuild's "var" for a top-level let, const or class,
// which would give undefined before its declaration. The build has refused assignments to constants.
func restoreDeadZones(module *ast.ArrowFunctionLiteral, from *origins, edit func(file.Idx, string)) {
	for _, statement := range module.Body.(*ast.BlockStatement).List {
		if declaration, ok := statement.(*ast.VariableStatement); ok {
			switch from.word(declaration.Var) {
			case "let", "const", "class":
				edit(declaration.Var, "let")
			}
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
	uses, generated := map[string][]file.Idx{}, map[string]bool{}
	for _, original := range renamed {
		generated[original] = false
	}
	jsast.Walk(module, func(node ast.Node) bool {
		identifier, ok := node.(*ast.Identifier)
		if short, isShort := node.(*ast.PropertyShort); isShort {
			identifier, ok = &short.Name, true
		}
		if !ok {
			return true
		}
		name := string(identifier.Name)
		original, numbered := renamed[name]
		if _, wanted := generated[name]; numbered || wanted {
			switch word := from.word(identifier.Idx); {
			case numbered && word == original:
				uses[name] = append(uses[name], identifier.Idx)
			case word != name && (numbered || !unicode.IsLower(rune(name[0]))): // its helpers' own variables are in lower case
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
