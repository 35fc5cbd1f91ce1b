// Package terminal keeps text that guests and files supply from acting on the
// terminal that shows it.
package terminal

import (
	"fmt"
	"strings"
	"unicode"
)

// Escape replaces each character that could move the cursor, start an escape
// sequence or reorder text with \uXXXX. Newlines and tabs stay. Applied to JSON
// without carriage returns, it gives JSON of the same value.
func Escape(text string) string {
	var safe strings.Builder
	for _, char := range text {
		if char != '\n' && char != '\t' && (unicode.IsControl(char) || unicode.Is(unicode.Bidi_Control, char)) {
			fmt.Fprintf(&safe, `\u%04x`, char)
		} else {
			safe.WriteRune(char)
		}
	}
	return safe.String()
}
