// Package formurl is application/x-www-form-urlencoded as the WHATWG URL
// Standard defines it. net/url differs: it sorts, and it refuses a stray % or ;.
package formurl

import (
	"net/url"
	"strconv"
	"strings"
)

// Pair is one name with its value.
type Pair struct{ Name, Value string }

// Encode serialises pairs in order.
func Encode(pairs []Pair) string {
	fields := make([]string, len(pairs))
	for i, pair := range pairs {
		fields[i] = url.QueryEscape(pair.Name) + "=" + url.QueryEscape(pair.Value)
	}
	return strings.ReplaceAll(strings.ReplaceAll(strings.Join(fields, "&"), "~", "%7E"), "%2A", "*")
}

// Decode parses text, which never fails. What it returns may be invalid UTF-8.
func Decode(text string) []Pair {
	var pairs []Pair
	for field := range strings.SplitSeq(text, "&") {
		if field != "" {
			name, value, _ := strings.Cut(strings.ReplaceAll(field, "+", " "), "=")
			pairs = append(pairs, Pair{Name: unescape(name), Value: unescape(value)})
		}
	}
	return pairs
}

func unescape(text string) string {
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		next := text[i]
		if next == '%' && i+2 < len(text) {
			if escaped, err := strconv.ParseUint(text[i+1:i+3], 16, 8); err == nil {
				next = byte(escaped)
				i += 2
			}
		}
		plain = append(plain, next)
	}
	return string(plain)
}
