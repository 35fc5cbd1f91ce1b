package jslib

import (
	"math"
	"strings"

	"github.com/dop251/goja"
)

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
			if thrown := p.realm.Try(func() { p.directive(after[0], args[0]) }); thrown != nil {
				p.print(args[0])
			}
			template, args = after[1:], args[1:]
		default:
			p.write("%")
			template = after
		}
	}
}

func (p *printer) directive(letter byte, arg goja.Value) {
	_, isSymbol := arg.(*goja.Symbol)
	switch {
	case letter == 'c': // a style, which a log has no use for
	case letter == 's' && hasOwnText(arg):
		p.write(arg.String())
	case letter == 's':
		p.print(arg)
	case letter == 'j':
		p.print(invoke(p.realm.Get("JSON"), "stringify", arg))
	case letter == 'o', letter == 'O', goja.IsBigInt(arg) && letter != 'f':
		p.value(arg)
	case isSymbol:
		p.value(p.realm.ToValue(math.NaN()))
	case letter == 'd':
		p.value(arg.ToNumber())
	case letter == 'i':
		p.value(invoke(p.realm.GlobalObject(), "parseInt", arg))
	default:
		p.value(invoke(p.realm.GlobalObject(), "parseFloat", arg))
	}
}

// hasOwnText reports whether value has a toString that the language did not give it.
func hasOwnText(value goja.Value) bool {
	toString := Property(value, "toString")
	_, callable := goja.AssertFunction(toString)
	return callable && !strings.Contains(toString.String(), "[native code]") ||
		attached[webURL](value) != nil || attached[searchParams](value) != nil
}
