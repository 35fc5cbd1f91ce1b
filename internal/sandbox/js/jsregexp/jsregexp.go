// Package jsregexp rewrites the regular expressions that goja matches wrongly.
//
// goja's matcher, regexp2, passes parts of a pattern through Go strings, where
// every surrogate becomes U+FFFD. So it takes [\uD800-\uDBFF] and [\uDC00-\uDFFF]
// for one class, and looks for the wrong prefix.
package jsregexp

import (
	"fmt"
	"strings"
	"unicode/utf16"
)

const (
	firstSurrogate, lastSurrogate = 0xD800, 0xDFFF
	anySurrogate                  = `[\ud800-\udfff]`

	// A tag is a range of ideographs, which have no case. It is too long to be taken for a choice of prefixes.
	firstTag, shortestTag, tagCount = 0x4E00, 0x100, 0x5000
)

// Mend returns a pattern that goja matches as it should the given one, or false
// if that needs no change. The result ends in (?:source:HEX){0}, which matches
// nothing and holds the given UTF-16 units for RegExp.prototype.source.
func Mend(pattern []uint16, unicode bool) (string, bool) {
	m := mender{reader: reader{rest: pattern, unicode: unicode}, tags: map[string]int{}}
	text := strings.ToLower(string(utf16.Decode(pattern)))
	m.hasReplacement = strings.Contains(text, "fffd") || strings.Contains(text, "\uFFFD")
	var mended strings.Builder
	for len(m.rest) > 0 && !m.malformed {
		switch next := m.next(); {
		case next.text == "[":
			mended.WriteString(m.class())
		case isSurrogate(next.char):
			mended.WriteString(m.surrogates(next.text))
		case next.text == `\k` && m.startsWith("<"), next.text == "(" && m.startsWith("?<") && !m.startsWith("?<=") && !m.startsWith("?<!"):
			mended.WriteString(next.text + m.through('>')) // a group's name
		default:
			m.noteSpelling(next)
			mended.WriteString(next.text)
		}
	}
	if m.malformed {
		return respell(pattern, unicode), true
	}
	if len(m.tags) == 0 && !m.misspelled {
		return "", false
	}
	mended.WriteString("(?:source:")
	for _, unit := range pattern {
		fmt.Fprintf(&mended, "%04x", unit)
	}
	return mended.String() + "){0}", true
}

// respell escapes the surrogates of a malformed pattern, which goja might otherwise take for a valid one.
func respell(pattern []uint16, unicode bool) string {
	var text strings.Builder
	for r := (reader{rest: pattern, unicode: unicode}); len(r.rest) > 0; {
		text.WriteString(r.next().text)
	}
	return text.String()
}

type mender struct {
	reader
	tags map[string]int
	// hasReplacement is set if the pattern may have U+FFFD. Only then can the range of all surrogates be taken for another.
	hasReplacement bool
	// misspelled is set by what goja's source property would spell wrongly: a bare / or a line break.
	misspelled bool
}

func (m *mender) noteSpelling(next atom) {
	m.misspelled = m.misspelled || next.text == "/" || strings.ContainsAny(next.text, "\n\r\u2028\u2029")
}

// surrogates matches one of the members, which are all surrogates. The tag sets
// their class apart from every other, and the second class keeps the tag from matching.
func (m *mender) surrogates(members string) string {
	tag, ok := m.tags[members]
	if !ok {
		tag = firstTag + shortestTag + len(m.tags)%tagCount
		m.tags[members] = tag
	}
	tagRange, untagged := fmt.Sprintf(`\u%04x-\u%04x`, firstTag, tag), anySurrogate
	if m.hasReplacement {
		untagged = "[^" + tagRange + "]" // slower to search for
	}
	return "(?:(?=[" + members + tagRange + "])" + untagged + ")"
}

// class rewrites a class whose opening bracket has been read.
func (m *mender) class() string {
	opening, lookahead := "[", "(?="
	if m.startsWith("^") {
		opening, lookahead = "["+m.next().text, "(?!"
	}
	var whole, plain, surrogates strings.Builder
	for !m.startsWith("]") && !m.malformed {
		first := m.member()
		last, text := first, first.text
		if m.startsWith("-") && !m.startsWith("-]") {
			m.next()
			last = m.member()
			text += "-" + last.text
		}
		whole.WriteString(text)
		switch {
		case first.char == noChar || last.char == noChar:
			plain.WriteString(text)
		case first.char > last.char:
			m.malformed = true
		case !isSurrogate(first.char) && !isSurrogate(last.char), first.char == firstSurrogate && last.char == lastSurrogate && !m.hasReplacement:
			plain.WriteString(m.span(first.char, last.char))
		default:
			plain.WriteString(m.span(first.char, firstSurrogate-1) + m.span(lastSurrogate+1, last.char))
			surrogates.WriteString(m.span(max(first.char, firstSurrogate), min(last.char, lastSurrogate)))
		}
	}
	m.next()
	switch {
	case surrogates.Len() == 0:
		return opening + whole.String() + "]"
	case plain.Len() == 0 && opening == "[":
		return m.surrogates(surrogates.String())
	}
	// A lookahead never backtracks into its alternatives, which may overlap.
	return "(?:" + lookahead + "[" + plain.String() + "]|" + m.surrogates(surrogates.String()) + ")[^])"
}

func (m *mender) member() atom {
	next := m.next()
	m.noteSpelling(next)
	if next.text == `\b` {
		next.char = '\b'
	}
	return next
}

// span spells a range of a class, which is empty if first is past last.
func (m *mender) span(first, last rune) string {
	if first > last {
		return ""
	}
	return m.escape(first) + "-" + m.escape(last)
}

func isSurrogate(char rune) bool { return utf16.IsSurrogate(char) }

// CapturesInLookaround reports whether a group within a lookahead or a
// lookbehind captures. Then captures may come out of order, and goja's exec drops some.
func CapturesInLookaround(pattern []uint16) bool {
	r := reader{rest: pattern}
	var open []bool // for each open group, whether it is or lies within a lookaround
	for len(r.rest) > 0 {
		switch r.next().text {
		case "[":
			for len(r.rest) > 0 && !r.startsWith("]") {
				r.next()
			}
		case "(":
			within := len(open) > 0 && open[len(open)-1]
			looks := r.startsWith("?=") || r.startsWith("?!") || r.startsWith("?<=") || r.startsWith("?<!")
			if within && !looks && (!r.startsWith("?") || r.startsWith("?<")) {
				return true
			}
			open = append(open, within || looks)
		case ")":
			open = open[:max(len(open)-1, 0)]
		}
	}
	return false
}
