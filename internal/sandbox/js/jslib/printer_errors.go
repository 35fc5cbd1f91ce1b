package jslib

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dop251/goja"
)

// isError also knows the errors that older code makes by inheriting from Error.prototype.
func (p *printer) isError(object *goja.Object) bool {
	if object.ClassName() == "Error" {
		return true
	}
	base := Property(p.realm.Get("Error"), "prototype")
	for range maxPrintDepth { // proxies can make a ring of prototypes
		if object = withoutProxies(object.Prototype()); object == nil || object == base {
			return object != nil
		}
	}
	return false
}

// error writes an error as Node lays it out: its stack, and then its other properties in braces.
func (p *printer) error(object *goja.Object) {
	stack := p.stackOf(object)
	if !strings.Contains(stack, "\n") {
		stack = "[" + stack + "]"
	}
	p.write(stack)

	keys, outer, separator := object.Keys(), p.indent, " {\n"
	field := func(label string) {
		p.indent = outer + "  "
		p.write(separator + label + ": ")
		separator = ",\n"
	}
	for i := 0; i < len(keys) && p.room() > 0; i++ {
		key := keys[i]
		if key == "stack" || (key == "name" || key == "message") && strings.Contains(stack, Property(object, key).String()) {
			continue
		}
		field(labelOf(key))
		p.property(object, p.realm.ToValue(key))
	}
	for _, symbol := range object.Symbols() {
		field("[Symbol(" + symbol.String() + ")]")
		p.property(object, symbol)
	}
	// The language makes these properties without making them enumerable.
	for _, key := range []string{"cause", "errors", "error", "suppressed"} {
		if value := object.Get(key); value != nil && !slices.Contains(keys, key) {
			field("[" + key + "]")
			p.value(value)
		}
	}
	if p.indent != outer {
		p.indent = outer
		p.write("\n}")
	}
}

// labelOf quotes a key unless it is a plain word.
func labelOf(key string) string {
	isOdd := func(char rune) bool { return char != '_' && (upperASCII(char) < 'A' || upperASCII(char) > 'Z') }
	if key == "" || strings.ContainsFunc(key, isOdd) {
		return strconv.Quote(key)
	}
	return key
}

// engineFrame starts each frame in the text that goja gives as an error's stack.
const engineFrame = "\n\tat "

// stackOf returns an error's name and message, and where it was made.
func (p *printer) stackOf(object *goja.Object) string {
	heading := p.headingOf(object)
	var frames []goja.StackFrame
	if object.ClassName() == "Error" {
		// Throwing an Error is the only way to read the frames that it recorded.
		frames = p.realm.Try(func() { panic(object) }).Stack()
	}
	trace := p.realm.host.Trace(frames)
	stack := Property(object, "stack")
	if !goja.IsString(stack) {
		return heading + trace
	}
	text, message := stack.String(), p.realm.textOr(Property(object, "message"), "")
	if strings.HasSuffix(text, "\n") && strings.Count(text, engineFrame)-strings.Count(message, engineFrame) == len(frames) {
		return heading + trace
	}
	// The guest has written the stack, perhaps to add that of another error.
	text = strings.TrimRight(strings.ReplaceAll(text, engineFrame, "\n    at "), "\n")
	if text != "" && strings.Contains(text, message) {
		return text
	}
	return strings.TrimSuffix(heading+"\n"+text, "\n")
}

// headingOf names the error's class too, if that has left the name as it inherited it.
func (p *printer) headingOf(object *goja.Object) string {
	name, class := p.realm.textOr(Property(object, "name"), "Error"), kindOf(object)
	switch {
	case class == "" || !strings.HasSuffix(name, "Error") || strings.Contains(name, class):
	case strings.Contains(class, name):
		name = class
	default:
		name = class + " [" + name + "]"
	}
	message := p.realm.textOr(Property(object, "message"), "")
	if name == "" || message == "" {
		return name + message
	}
	return name + ": " + message
}
