// Package mimemessage writes and reads MIME messages, as in RFC 2045 to 2047 and 2231.
//
// The standard library gives it media types, transfer encodings and the decoding of
// words. It splits headers and parts itself, as net/mail and mime/multipart lose
// the spelling and order of headers, and take a message that is cut short for a whole one.
package mimemessage

import (
	"errors"
	"fmt"
	"mime"
	"slices"
	"strings"
	"unicode/utf8"
)

// MaxDepth is how many multiparts may be nested.
const MaxDepth = 32

// ErrTooDeep is the error for a message that passes MaxDepth.
var ErrTooDeep = fmt.Errorf("its parts are nested more than %d deep", MaxDepth)

const (
	crlf = "\r\n"
	// maxLine is the most that a line may hold, and foldedLine the most that it should.
	maxLine, foldedLine = 998, 76

	contentType      = "Content-Type"
	transferEncoding = "Content-Transfer-Encoding"
)

// Message is a whole message or one of its parts.
type Message struct {
	Headers []Header
	// Body has no transfer encoding. If IsText, it is UTF-8, whatever charset the headers name.
	Body   []byte
	IsText bool
	// Parts is nil unless the message is a multipart.
	Parts []Message
	// Encoding is the transfer encoding that Compose must use, or empty to let it choose.
	Encoding string
}

// Header is one field, whose value is plain text: neither folded nor encoded.
type Header struct{ Name, Value string }

type headers []Header

// only returns the value of a header that may not have two, or "" if there is none.
func (h headers) only(name string) (string, error) {
	value := ""
	for _, header := range h {
		if !strings.EqualFold(header.Name, name) {
			continue
		}
		if value != "" && !strings.EqualFold(header.Value, value) {
			return "", fmt.Errorf("it has two %s headers that differ; keep one", name)
		}
		value = header.Value
	}
	return strings.Trim(value, " \t"), nil
}

// with sets a header, in its place if it has one.
func (h headers) with(name, value string) headers {
	named := func(header Header) bool { return strings.EqualFold(header.Name, name) }
	place := slices.IndexFunc(h, named)
	if place < 0 {
		return append(h, Header{name, value})
	}
	header := Header{h[place].Name, value}
	return slices.Insert(slices.DeleteFunc(h, named), place, header)
}

// mediaType is a Content-Type header.
type mediaType struct {
	value, name string
	params      map[string]string
}

func (h headers) mediaType(fallback string) (mediaType, error) {
	value, err := h.only(contentType)
	if err != nil {
		return mediaType{}, err
	}
	if value == "" {
		value = fallback
	}
	media := mediaType{value: value}
	media.name, media.params, err = mime.ParseMediaType(withoutComments(value))
	// Mailers often fail to quote a file's name, which says nothing about how to read the body.
	if errors.Is(err, mime.ErrInvalidMediaParameter) && !media.is("text") && !media.is("multipart") {
		err = nil
	}
	if err != nil || !strings.Contains(media.name, "/") {
		return media, fmt.Errorf(`its %s %.100q is not of the form type/subtype; name="value"`, contentType, value)
	}
	return media, nil
}

func (m mediaType) is(kind string) bool { return strings.HasPrefix(m.name, kind+"/") }

// with returns the header's value with one more parameter.
func (m mediaType) with(parameter string) string {
	return strings.TrimRight(m.value, "; \t") + "; " + parameter
}

// withoutComments removes the remarks in parentheses that a structured header may have.
func withoutComments(value string) string {
	var kept strings.Builder
	depth, quoted, escaped := 0, false, false
	for _, char := range value {
		outside := depth == 0
		switch {
		case escaped:
			escaped = false
		case char == '\\':
			escaped = true
		case char == '"' && outside:
			quoted = !quoted
		case char == '(' && !quoted:
			depth++
		case char == ')' && !outside:
			depth--
		}
		if outside && depth == 0 {
			kept.WriteRune(char)
		}
	}
	return strings.TrimSpace(kept.String())
}

func isASCII[Text string | []byte](text Text) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func isHeaderName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(char rune) bool { return char <= ' ' || char > '~' || char == ':' })
}

// InPart says which part, counted from 0, an error is about.
func InPart(index int, err error) error {
	if errors.Is(err, ErrTooDeep) {
		return err
	}
	return fmt.Errorf("parts[%d]: %w", index, err)
}
