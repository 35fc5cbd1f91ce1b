package jslib

import (
	"maps"
	"slices"
	"strings"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

func consoleMethods() map[string]native {
	return map[string]native{
		"debug": logAt(guest.LevelDebug),
		"trace": logAt(guest.LevelDebug),
		"log":   logAt(guest.LevelInfo),
		"info":  logAt(guest.LevelInfo),
		"warn":  logAt(guest.LevelWarn),
		"error": logAt(guest.LevelError),
	}
}

func (r realm) console() *goja.Object {
	console, methods := r.NewObject(), consoleMethods()
	for _, name := range slices.Sorted(maps.Keys(methods)) {
		Define(console, name, r.function(name, methods[name]))
	}
	return console
}

func logAt(level guest.Level) native {
	return func(r realm, call goja.FunctionCall) goja.Value {
		r.log(level, r.format(call.Arguments))
		return goja.Undefined()
	}
}

// format joins args with spaces, after filling in the % directives of the first.
func (r realm) format(args []goja.Value) string {
	p := &printer{realm: r}
	separator := ""
	if len(args) > 1 && goja.IsString(args[0]) {
		args, separator = p.substitute(args[0].String(), args[1:]), " "
	}
	for _, arg := range args {
		p.write(separator)
		p.print(arg)
		separator = " "
	}
	return repairUTF8(p.line.String())
}

// substitute prints template, and returns the arguments that it did not use.
func (p *printer) substitute(template string, args []goja.Value) []goja.Value {
	for {
		before, after, found := strings.Cut(template, "%")
		p.write(before)
		switch {
		case !found:
			return args
		case strings.HasPrefix(after, "%"):
			p.write("%")
			template = after[1:]
		case after != "" && len(args) > 0 && strings.Contains("sdifjoOc", after[:1]):
			if after[0] != 'c' { // a style, which a log has no use for
				p.print(args[0])
			}
			template, args = after[1:], args[1:]
		default:
			p.write("%")
			template = after
		}
	}
}
