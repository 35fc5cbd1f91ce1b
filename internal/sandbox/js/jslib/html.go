package jslib

import (
	"html"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dop251/goja"
)

// rewrite makes a function that replaces pieces of a string. For each place, replace returns
// the new text and the length of the old, or 0. Working on UTF-16 keeps lone surrogates.
func rewrite(replace func(text goja.String, at int) (string, int)) export {
	return function(func(r realm, call goja.FunctionCall) goja.Value {
		text, isString := call.Argument(0).(goja.String)
		if !isString {
			panic(r.typeError("invalid HTML input: expected a string"))
		}
		var out goja.StringBuilder
		copied := 0
		for at := 0; at < text.Length(); at++ {
			if replacement, length := replace(text, at); length > 0 {
				out.WriteSubstring(text, copied, at)
				out.WriteUTF8String(replacement)
				at, copied = at+length-1, at+length
			}
		}
		if copied == 0 {
			return text
		}
		out.WriteSubstring(text, copied, text.Length())
		return out.String()
	})
}

func escapeHTML(special string) export {
	return rewrite(func(text goja.String, at int) (string, int) {
		if i := strings.IndexRune(special, rune(text.CharAt(at))); i >= 0 {
			return [...]string{"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"}[strings.IndexByte(`&<>"'`, special[i])], 1
		}
		return "", 0
	})
}

// unescapeHTML finds the character references, and has package html look each up. That package
// has no rule for attributes and misreads some numbers; x/net/html would build its table at every start.
func unescapeHTML(inAttribute bool) export {
	return rewrite(func(text goja.String, at int) (string, int) {
		switch {
		case text.CharAt(at) != '&':
			return "", 0
		case charAt(text, at+1) == '#':
			return numericReference(text, at)
		}
		return namedReference(text, at, inAttribute)
	})
}

func charAt(text goja.String, at int) rune {
	if at >= text.Length() {
		return 0
	}
	return rune(text.CharAt(at))
}

// digitValue counts letters as digits, and gives 36 for what is neither.
func digitValue(char rune) int {
	switch char = upperASCII(char); {
	case '0' <= char && char <= '9':
		return int(char - '0')
	case 'A' <= char && char <= 'Z':
		return int(char-'A') + 10
	}
	return 36
}

func numericReference(text goja.String, at int) (string, int) {
	start, base := at+len("&#"), 10
	if upperASCII(charAt(text, start)) == 'X' {
		start, base = start+1, 16
	}
	end, code := start, 0
	for ; digitValue(charAt(text, end)) < base; end++ {
		code = min(code*base+digitValue(charAt(text, end)), unicode.MaxRune+1)
	}
	if end == start {
		return "", 0
	}
	if charAt(text, end) == ';' {
		end++
	}
	return html.UnescapeString("&#" + strconv.Itoa(code) + ";"), end - at
}

func namedReference(text goja.String, at int, inAttribute bool) (string, int) {
	end := at + 1
	for digitValue(charAt(text, end)) < 36 {
		end++
	}
	next, longest := charAt(text, end), 1
	if next == ';' {
		end, longest = end+1, 2
	}
	reference := text.Substring(at, end).String()
	switch reference { // package html lacks these two
	case "&nLt;":
		return "\u226A\u20D2", len(reference)
	case "&nGt;":
		return "\u226B\u20D2", len(reference)
	}
	// A whole name gives at most longest characters. With more, only its start was a name, as
	// in "&copyright". An attribute leaves that alone, and "&copy=" too, for the sake of URLs.
	replacement := html.UnescapeString(reference)
	if inAttribute && (next == '=' || utf8.RuneCountInString(replacement) > longest) {
		return "", 0
	}
	return replacement, len(reference)
}
