package js

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/dop251/goja"
	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

// The languages whose order x/text has as Node does. It cannot put a language's
// own script first, so a language with one may not mix it with another.
const (
	rootOrder = " ca de en fr ga id it ms nl pt sw "
	ownOrder  = " cs da es et fi hu is lv nb nn no pl ro sk sl sv tr "
)

// misplaced returns the letters whose place in a language has changed since x/text's tables were made.
func (c collation) misplaced() string {
	switch {
	case c.language == "da":
		return "ęĘ"
	case c.language == "fi":
		return "đĐðÐ"
	case c.language == "lv":
		return "yYýÝāĀēĒīĪōŌūŪ"
	case c.language == "et" && c.sensitivity != "variant":
		return "wW"
	}
	return ""
}

// ownScript has ASCII alone for a language whose script x/text orders otherwise.
func ownScript(language string) (script *unicode.RangeTable, known bool) {
	switch language {
	case "bg", "ru", "uk":
		return unicode.Cyrillic, true
	case "el":
		return unicode.Greek, true
	case "hr":
		return unicode.Latin, true
	case "ar", "he", "hi", "ja", "ko", "zh":
		return nil, true
	}
	return nil, false
}

// collation is one way to compare texts.
type collation struct {
	language, sensitivity, caseFirst string
	numeric                          bool
}

// collateText takes the members of a collation, and returns its comparison, or
// nothing for an unknown language. The comparison returns nothing for texts that it cannot order.
func collateText(rt *goja.Runtime) native {
	return func(call goja.FunctionCall) goja.Value {
		c := collation{call.Argument(0).String(), call.Argument(1).String(), call.Argument(2).String(), call.Argument(3).ToBoolean()}
		compare := c.comparison()
		if compare == nil {
			return goja.Undefined()
		}
		return rt.ToValue(func(call goja.FunctionCall) goja.Value {
			if order, ok := compare(call.Argument(0).String(), call.Argument(1).String()); ok {
				return rt.ToValue(order)
			}
			return goja.Undefined()
		})
	}
}

func (c collation) comparison() func(a, b string) (int, bool) {
	script, hasScript := ownScript(c.language)
	tag, word := "und", " "+c.language+" "
	switch {
	case c.language == "no" || c.language == "nb":
		tag = "nn" // The order is the same, and x/text has it only there.
	case script != nil || strings.Contains(ownOrder, word):
		tag = c.language
	case !hasScript && !strings.Contains(rootOrder, word):
		return nil
	}
	if c.language == "da" && c.caseFirst != "" && c.caseFirst != "upper" {
		return nil // Its tables put capitals first.
	}
	level := "level1"
	if c.sensitivity == "accent" || c.sensitivity == "variant" {
		level = "level2"
	}
	coarse, fine := collate.New(language.Make(tag+"-u-ks-"+level)), collate.New(language.Make(tag))
	upperFirst := c.caseFirst == "upper" || c.caseFirst == "" && c.language == "da"
	return func(a, b string) (int, bool) {
		if both := a + b; strings.ContainsAny(both, c.misplaced()) || hasScript && !isASCII(both) && !keepsTo(script, both) {
			return 0, false
		}
		if c.numeric {
			width := max(longestNumber(a), longestNumber(b))
			a, b = padNumbers(a, width), padNumbers(b, width)
		}
		a, b = norm.NFD.String(a), norm.NFD.String(b)
		if c.sensitivity == "variant" && !upperFirst {
			return fine.CompareString(a, b), true
		}
		order := coarse.CompareString(a, b)
		if order != 0 || c.sensitivity == "base" || c.sensitivity == "accent" {
			return order, true
		}
		if order = slices.Compare(capitals(a), capitals(b)); upperFirst {
			order = -order
		}
		if c.sensitivity == "variant" {
			order = cmp.Or(order, fine.CompareString(a, b))
		}
		// A letter that stands for two, as ß does, has no one case to compare.
		return order, len(capitals(a)) == len(capitals(b))
	}
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(char rune) bool { return char > unicode.MaxASCII })
}

func keepsTo(script *unicode.RangeTable, text string) bool {
	return script != nil && !strings.ContainsFunc(text, func(char rune) bool { return unicode.IsLetter(char) && !unicode.Is(script, char) })
}

// capitals has a 1 for each capital letter, and a 0 for each other letter.
func capitals(text string) (cases []byte) {
	for _, char := range text {
		if unicode.IsUpper(char) {
			cases = append(cases, 1)
		} else if unicode.IsLetter(char) {
			cases = append(cases, 0)
		}
	}
	return cases
}

func isNoDigit(char rune) bool { return char < '0' || char > '9' }

func longestNumber(text string) (width int) {
	for number := range strings.FieldsFuncSeq(text, isNoDigit) {
		width = max(width, len(number))
	}
	return width
}

// padNumbers makes numbers sort by value. x/text's own numeric order goes wrong at zeros.
func padNumbers(text string, width int) string {
	var padded strings.Builder
	for number := range strings.FieldsFuncSeq(text, isNoDigit) {
		before, after, _ := strings.Cut(text, number)
		padded.WriteString(before + strings.Repeat("0", width-len(number)) + number)
		text = after
	}
	return padded.String() + text
}
