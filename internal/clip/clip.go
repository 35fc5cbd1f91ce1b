// Package clip makes other people's words fit into a message.
package clip

import (
	"fmt"
	"slices"
	"strings"
)

const ellipsis = "..."

// Text returns valid UTF-8 of at most maxBytes, which ends in "..." if it was cut.
func Text(text string, maxBytes int) string {
	text = strings.ToValidUTF8(text[:min(len(text), 2*maxBytes+1)], "\uFFFD")
	if len(text) <= maxBytes {
		return text
	}
	return strings.ToValidUTF8(text[:maxBytes-len(ellipsis)], "") + ellipsis
}

// Names quotes the first few names in order, and counts the others.
func Names(names []string) string {
	const most = 5
	var quoted []string
	for _, name := range slices.Sorted(slices.Values(names))[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.64q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
