package lower

import (
	"strings"
	"unicode/utf16"

	"github.com/dop251/goja/ast"

	"davit.dev/davit/internal/sandbox/js/jsast"
	"davit.dev/davit/internal/sandbox/js/jsregexp"
)

// regExp mends a literal once, where the polyfill would do it in each call.
func (l *lowering) regExp(literal *ast.RegExpLiteral) ast.Expression {
	pattern := utf16.Encode([]rune(literal.Pattern))
	if mended, ok := jsregexp.Mend(pattern, strings.Contains(literal.Flags, "u")); ok {
		l.needs[RegExps], literal.Pattern = true, mended
	}
	if jsregexp.CapturesInLookaround(pattern) {
		l.needs[RegExps] = true
		return jsast.Expression(literal.Idx, "$withAllCaptures($0)", literal)
	}
	return literal
}
