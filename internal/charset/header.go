package charset

import (
	"strings"
	"unicode/utf8"
)

// HeaderText returns the value of an HTTP header as UTF-8. What is UTF-8 already
// stays, and any other byte is Latin-1, as it is in Fetch.
func HeaderText(value string) string {
	if utf8.ValidString(value) {
		return value
	}
	var text strings.Builder
	for len(value) > 0 {
		char, size := utf8.DecodeRuneInString(value)
		if size == 1 {
			char = rune(value[0])
		}
		text.WriteRune(char)
		value = value[size:]
	}
	return text.String()
}
