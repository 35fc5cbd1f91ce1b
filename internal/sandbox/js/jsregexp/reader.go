package jsregexp

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// atom is a character of a pattern or an escape.
type atom struct {
	// text spells it, with no lone surrogate.
	text string
	// char is the one character that it stands for in a class, or noChar.
	char rune
}

const noChar rune = -1

// reader takes a pattern apart.
type reader struct {
	rest      []uint16
	unicode   bool
	malformed bool
}

func (r *reader) startsWith(ascii string) bool {
	return len(r.rest) >= len(ascii) && slices.EqualFunc(r.rest[:len(ascii)], []byte(ascii), func(unit uint16, char byte) bool {
		return unit == uint16(char)
	})
}

func (r *reader) peek(length int) string {
	return string(utf16.Decode(r.rest[:min(length, len(r.rest))]))
}

func (r *reader) take(length int) string {
	taken := r.peek(length)
	r.rest = r.rest[min(length, len(r.rest)):]
	return taken
}

// through takes the text up to and with the next closing, if there is one.
func (r *reader) through(closing uint16) string {
	return r.take(slices.Index(r.rest, closing) + 1)
}

func (r *reader) escape(char rune) string {
	if r.unicode {
		return fmt.Sprintf(`\u{%x}`, char)
	}
	return fmt.Sprintf(`\u%04x`, char)
}

func (r *reader) next() atom {
	if r.startsWith(`\`) {
		return r.nextEscape()
	}
	return r.nextCharacter()
}

func (r *reader) nextCharacter() atom {
	if len(r.rest) == 0 {
		r.malformed = true
		return atom{char: noChar}
	}
	char := rune(r.rest[0])
	if r.rest = r.rest[1:]; r.unicode && len(r.rest) > 0 {
		if pair := utf16.DecodeRune(char, rune(r.rest[0])); pair != unicode.ReplacementChar {
			char, r.rest = pair, r.rest[1:]
		}
	}
	if isSurrogate(char) {
		return atom{r.escape(char), char}
	}
	return atom{string(char), char}
}

// hex reads prefix and so many digits, if they come next.
func (r *reader) hex(prefix string, digits int) (rune, bool) {
	if !r.startsWith(prefix) || len(r.rest) < len(prefix)+digits {
		return 0, false
	}
	value, err := strconv.ParseUint(r.peek(len(prefix) + digits)[len(prefix):], 16, 16)
	if err == nil {
		r.take(len(prefix) + digits)
	}
	return rune(value), err == nil
}

func (r *reader) nextEscape() atom {
	if char, ok := r.hex(`\u`, 4); ok {
		if ahead := *r; r.unicode {
			low, _ := ahead.hex(`\u`, 4)
			if pair := utf16.DecodeRune(char, low); pair != unicode.ReplacementChar {
				char, *r = pair, ahead
			}
		}
		return atom{r.escape(char), char}
	}
	if char, ok := r.hex(`\x`, 2); ok {
		return atom{r.escape(char), char}
	}
	switch {
	case r.unicode && r.startsWith(`\u{`):
		text := r.take(len(`\u{`)) + r.through('}')
		char, err := strconv.ParseUint(strings.TrimSuffix(text[len(`\u{`):], "}"), 16, 21)
		r.malformed = r.malformed || err != nil || char > unicode.MaxRune
		return atom{text, rune(char)}
	case r.unicode && (r.startsWith(`\p{`) || r.startsWith(`\P{`)):
		return atom{r.take(len(`\p{`)) + r.through('}'), noChar}
	}
	r.take(1)
	escaped := r.nextCharacter()
	switch char := escaped.char; {
	case isSurrogate(char):
		r.malformed = r.malformed || r.unicode
		return escaped
	case strings.ContainsRune("dDsSwW", char):
		escaped.char = noChar
	case strings.ContainsRune("tnvfr", char):
		escaped.char = '\t' + rune(strings.IndexRune("tnvfr", char))
	case char == 'c' && len(r.rest) > 0 && r.rest[0] < unicode.MaxASCII && unicode.IsLetter(rune(r.rest[0])):
		escaped.char = rune(r.rest[0]) % 32
		escaped.text += r.take(1)
	case '0' <= char && char <= '7':
		for escaped.char -= '0'; len(escaped.text) < 3 && escaped.char < 0o40 && len(r.rest) > 0 && '0' <= r.rest[0] && r.rest[0] <= '7'; {
			escaped.char = 8*escaped.char + rune(r.rest[0]-'0')
			escaped.text += r.take(1)
		}
	}
	return atom{`\` + escaped.text, escaped.char}
}
