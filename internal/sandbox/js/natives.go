package js

import (
	"strings"
	"time"
	"unicode/utf16"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/js/jsdate"
	"davit.dev/davit/internal/sandbox/js/jsregexp"
)

// native is the part of a polyfill that is written in Go. The polyfill says what it takes and gives.
type native = func(goja.FunctionCall) goja.Value

func withPlainZero(rt *goja.Runtime) native {
	return func(call goja.FunctionCall) goja.Value {
		compare, direct := call.Argument(0).Export().(native)
		if !direct { // a proxy
			callable, _ := goja.AssertFunction(call.Argument(0))
			compare = func(call goja.FunctionCall) goja.Value {
				order, err := callable(call.This, call.Arguments...)
				if err != nil {
					panic(err)
				}
				return order
			}
		}
		zero := rt.ToValue(0)
		return rt.ToValue(func(call goja.FunctionCall) goja.Value {
			if order := compare(call).ToNumber(); order.ToBoolean() {
				return order
			}
			return zero
		})
	}
}

func parseDate(rt *goja.Runtime) native {
	return func(call goja.FunctionCall) goja.Value {
		return rt.ToValue(jsdate.Parse(call.Argument(0).String(), time.Local))
	}
}

func mendPattern(rt *goja.Runtime) native {
	return func(call goja.FunctionCall) goja.Value {
		pattern := call.Argument(0)
		units := unitsOf(pattern)
		if mended, ok := jsregexp.Mend(units, call.Argument(1).ToBoolean()); ok {
			pattern = rt.ToValue(mended)
		}
		return rt.NewArray(pattern, jsregexp.CapturesInLookaround(units))
	}
}

func readJSON(rt *goja.Runtime) native {
	return func(call goja.FunctionCall) goja.Value {
		text := call.Argument(0).String()
		if strings.Contains(text, "\uFFFD") {
			text = escapeSurrogates(unitsOf(call.Argument(0)))
		}
		value, err := parseJSON(rt, []byte(text))
		if err != nil {
			return goja.Undefined()
		}
		return value
	}
}

// escapeSurrogates returns JSON text as UTF-8, which has no other room for a lone surrogate.
func escapeSurrogates(units []uint16) string {
	const hex = "0123456789abcdef"
	var text strings.Builder
	escaped := false
	for _, unit := range units {
		if char := rune(unit); escaped || !utf16.IsSurrogate(char) {
			text.WriteRune(char)
		} else {
			text.Write([]byte{'\\', 'u', 'd', hex[unit>>8&15], hex[unit>>4&15], hex[unit&15]})
		}
		escaped = !escaped && unit == '\\'
	}
	return text.String()
}

func unitsOf(value goja.Value) []uint16 {
	text := value.(goja.String)
	units := make([]uint16, text.Length())
	for i := range units {
		units[i] = text.CharAt(i)
	}
	return units
}
