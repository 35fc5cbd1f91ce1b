package jsdate

import (
	"strings"
	"unicode"
)

type kind int

const (
	end kind = iota
	number
	word
	symbol
	space
	other
)

// token is a piece of a date's text.
type token struct {
	kind kind
	// text is a number's digits, a word in lower case, or a symbol.
	text string
	// value is what the first significant digits of a number give.
	value int
}

const significantDigits = 9

func (t token) is(text string) bool { return t.text == text }

func (t token) hasDigits(count int) bool { return t.kind == number && len(t.text) == count }

func (t token) isSign() bool { return t.is("+") || t.is("-") }

// tokens is what is left of a date's text.
type tokens []token

func (t tokens) peek() token {
	if len(t) == 0 {
		return token{kind: end}
	}
	return t[0]
}

func (t *tokens) next() token {
	first := t.peek()
	*t = (*t)[min(1, len(*t)):]
	return first
}

func (t *tokens) skip(text string) bool {
	found := t.peek().is(text)
	if found {
		t.next()
	}
	return found
}

func scan(text string) (all tokens) {
	text, _, _ = strings.Cut(text, "\x00")
	for text != "" {
		var next token
		length := 1
		switch {
		case isDigit(rune(text[0])):
			length = span(text, isDigit)
			next = token{kind: number, text: text[:length]}
			digits := strings.TrimLeft(next.text, "0")
			for _, digit := range digits[:min(len(digits), significantDigits)] {
				next.value = 10*next.value + int(digit-'0')
			}
		case strings.Contains(":-+.)", text[:1]):
			next = token{kind: symbol, text: text[:1]}
		case span(text, isLetter) > 0:
			length = span(text, isLetter)
			next = token{kind: word, text: strings.Map(lowerASCII, text[:length])}
		case span(text, isSpace) > 0:
			length, next = span(text, isSpace), token{kind: space}
		case text[0] == '(':
			length, next = commentLength(text), token{kind: other}
		default:
			next = token{kind: other}
		}
		all, text = append(all, next), text[length:]
	}
	return all
}

func span(text string, within func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, within))
}

func isDigit(char rune) bool { return '0' <= char && char <= '9' }

func isLetter(char rune) bool { return char >= 'A' && !isSpace(char) }

func isSpace(char rune) bool {
	return '\t' <= char && char <= '\r' || char == '\uFEFF' || unicode.Is(unicode.Zs, char)
}

func lowerASCII(char rune) rune {
	if char > unicode.MaxASCII {
		return char
	}
	return unicode.ToLower(char)
}

// commentLength measures text in parentheses, which nest and need not be closed.
func commentLength(text string) int {
	depth := 0
	for i, char := range text {
		switch char {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}
