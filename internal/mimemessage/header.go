package mimemessage

import (
	"fmt"
	"maps"
	"mime"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// hasParameters reports whether a header is a word with parameters, which RFC 2231 encodes.
func hasParameters(name string) bool {
	return strings.EqualFold(name, contentType) || strings.EqualFold(name, "Content-Disposition")
}

// hasAddresses reports whether a header lists addresses, of which only the names may be encoded.
func hasAddresses(name string) bool {
	switch strings.TrimPrefix(strings.ToLower(name), "resent-") {
	case "from", "sender", "reply-to", "to", "cc", "bcc", "disposition-notification-to", "list-id":
		return true
	}
	return false
}

// formatHeader returns a header's lines.
func formatHeader(header Header) (string, error) {
	name, value := header.Name, strings.Trim(header.Value, " \t")
	if !isHeaderName(name) {
		return "", fmt.Errorf("invalid header name %.60q: use printable ASCII without spaces or colons", name)
	}
	if strings.ContainsAny(value, "\r\n\x00") {
		return "", fmt.Errorf("its header %.60s holds a line break or a NUL; remove it, as long values are folded for you", name)
	}
	room := foldedLine - len(name+": ")
	switch {
	case hasAddresses(name):
		value = encodeNames(value, room)
	case hasParameters(name):
		if !isPrintable(value) {
			word, params, err := mime.ParseMediaType(value)
			if value = mime.FormatMediaType(word, params); err != nil || value == "" {
				return "", fmt.Errorf(`its %s %.100q is not of the form word; name="value"`, name, header.Value)
			}
		}
	case needsEncoding(value) || !fits(fold(name, value)):
		value = encodeWords(value, room)
	}
	lines := fold(name, value)
	if !fits(lines) {
		return "", fmt.Errorf("its header %.60s has a word too long for a line of %d bytes; shorten it", name, maxLine)
	}
	return strings.Join(lines, crlf) + crlf, nil
}

// fold breaks a header before spaces, so that taking the breaks out gives it back.
func fold(name, value string) []string {
	var lines []string
	text, start, end := name+": "+value, 0, len(name+": ")
	for first := true; end < len(text); first = false {
		word := len(text) - len(strings.TrimLeft(text[end:], " \t"))
		next := len(text)
		if space := strings.IndexAny(text[word:], " \t"); space >= 0 {
			next = word + space
		}
		if !first && next-start > foldedLine {
			lines, start = append(lines, text[start:end]), end
		}
		end = next
	}
	return append(lines, text[start:])
}

func fits(lines []string) bool {
	return !slices.ContainsFunc(lines, func(line string) bool { return len(line) > maxLine })
}

// decodeHeader returns a header's value as plain text. What cannot be decoded stays as it was written.
func decodeHeader(header Header) string {
	switch {
	case hasParameters(header.Name):
		return decodeParameters(header.Value)
	case hasAddresses(header.Name):
		return decodeNames(header.Value)
	}
	return decodeWords(header.Value)
}

// parameterCharset finds the charset of an encoded parameter.
var parameterCharset = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\*\s*=\s*"?([^';\s]*)'`) })

func decodeParameters(value string) string {
	if !strings.Contains(value, "*") && !strings.Contains(value, "=?") {
		return value
	}
	for _, match := range parameterCharset().FindAllStringSubmatch(strings.ToLower(value), -1) {
		if match[1] != "utf-8" && match[1] != "us-ascii" { // ParseMediaType would drop the parameter
			return value
		}
	}
	decoded, params, err := mime.ParseMediaType(value)
	encoded := false
	for _, name := range slices.Sorted(maps.Keys(params)) {
		text := params[name]
		if name == "name" || name == "filename" { // where mailers put encoded words, against the rules
			text = decodeWords(text)
		}
		encoded = encoded || text != params[name] || strings.Contains(strings.ToLower(value), name+"*")
		decoded += "; " + name + "=" + quote(text)
	}
	if err != nil || !encoded || !utf8.ValidString(decoded) {
		return value
	}
	return decoded
}

func quote(text string) string {
	return `"` + strings.ReplaceAll(strings.ReplaceAll(text, `\`, `\\`), `"`, `\"`) + `"`
}
