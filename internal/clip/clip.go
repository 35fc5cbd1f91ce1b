// Package clip makes other people's words fit into a message.
package clip

import "strings"

const ellipsis = "..."

// Text returns valid UTF-8 of at most maxBytes, which ends in "..." if it was cut.
func Text(text string, maxBytes int) string {
	text = strings.ToValidUTF8(text[:min(len(text), 2*maxBytes+1)], "\uFFFD")
	if len(text) <= maxBytes {
		return text
	}
	return strings.ToValidUTF8(text[:maxBytes-len(ellipsis)], "") + ellipsis
}
