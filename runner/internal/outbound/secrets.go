package outbound

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"net/http"
	"net/textproto"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/internal/httpheader"
)

const (
	redacted = "[redacted]"
	// minDerivedBytes keeps short spellings of a secret from matching ordinary text.
	minDerivedBytes = 8
)

// secrets holds the spellings of one request's secret values, longest first.
type secrets []string

// addSecrets looks up the secret headers and sets those that header lacks.
func addSecrets(ctx context.Context, header http.Header, specs []endpoint.SecretHeader) (secrets, error) {
	var hidden secrets
	for _, spec := range specs {
		value, err := lookUp(ctx, spec)
		if err != nil {
			return nil, fmt.Errorf("secret header %q is unavailable: %w", spec.Name, err)
		}
		setDefault(header, http.CanonicalHeaderKey(spec.Name), textproto.TrimString(spec.Prefix+value))
		hidden = append(hidden, spellings(spec.Prefix, value)...)
	}
	slices.SortStableFunc(hidden, func(a, b string) int { return len(b) - len(a) })
	return hidden, nil
}

func lookUp(ctx context.Context, spec endpoint.SecretHeader) (string, error) {
	if spec.Value == nil {
		return "", errors.New("it has no source")
	}
	secret, err := spec.Value(ctx)
	if err != nil {
		return "", err
	}
	// A Secret made from a file usually ends in a line break.
	value := strings.TrimSpace(secret.Reveal())
	if value == "" {
		return "", errors.New("its value is empty")
	}
	return value, httpheader.CheckValue(spec.Name, value)
}

// spellings returns value and the forms in which servers commonly repeat it.
func spellings(prefix, value string) []string {
	found := []string{value}
	add := func(forms ...string) {
		for _, form := range forms {
			if len(form) >= minDerivedBytes && !slices.Contains(found, form) {
				found = append(found, form)
			}
		}
	}
	// The value may be a whole header, such as "Bearer token".
	token := value[strings.LastIndex(value, " ")+1:]
	for _, text := range []string{value, token} {
		quoted := strconv.Quote(text)
		add(text, quoted[1:len(quoted)-1], url.QueryEscape(text), url.PathEscape(text), html.EscapeString(text),
			strings.ToLower(text)) // as the host of a redirect
	}
	for _, text := range []string{prefix + value, value, token} {
		add(base64.RawStdEncoding.EncodeToString([]byte(text)), base64.RawURLEncoding.EncodeToString([]byte(text)))
	}
	return found
}

func (s secrets) inText(text string) string {
	for _, spelling := range s {
		text = strings.ReplaceAll(text, spelling, redacted)
	}
	return text
}

// inBody also looks behind the escapes of JSON strings, which can spell a value in any number of ways.
func (s secrets) inBody(body []byte) []byte {
	if len(s) == 0 {
		return body
	}
	if bytes.IndexByte(body, '\\') >= 0 {
		body = s.inEscapedStrings(body)
	}
	return s.inBytes(body)
}

// inBytes replaces the spellings in UTF-8, and in UTF-16 of either byte order.
func (s secrets) inBytes(body []byte) []byte {
	replace := func(needle, mark []byte) {
		if bytes.Contains(body, needle) {
			body = bytes.ReplaceAll(body, needle, mark)
		}
	}
	mayBeUTF16 := len(s) > 0 && bytes.IndexByte(body, 0) >= 0
	for _, spelling := range s {
		replace([]byte(spelling), []byte(redacted))
		if mayBeUTF16 {
			for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
				replace(inUTF16(spelling, order), inUTF16(redacted, order))
			}
		}
	}
	return body
}

func inUTF16(text string, order binary.AppendByteOrder) (encoded []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return encoded
}

func (s secrets) inEscapedStrings(body []byte) []byte {
	var clean []byte
	copied, start, escaped := 0, -1, false
	for i := 0; i < len(body); i++ {
		switch {
		case body[i] == '\\':
			escaped = true
			i++
		case body[i] != '"':
		case start < 0:
			start, escaped = i, false
		default:
			var text string
			if escaped && json.Unmarshal(body[start:i+1], &text) == nil && s.inText(text) != text {
				clean = append(append(clean, body[copied:start]...), plainjson.Marshal(s.inText(text))...)
				copied = i + 1
			}
			start = -1
		}
	}
	if clean == nil {
		return body
	}
	return append(clean, body[copied:]...)
}

// inError covers errors that quote the upstream: a malformed reply, or the target of a redirect.
func (s secrets) inError(err error) error {
	return redactedError{cause: err, message: s.inText(err.Error())}
}

// redactedError matches its cause in errors.Is, but does not hand it out.
type redactedError struct {
	cause   error
	message string
}

func (e redactedError) Error() string { return e.message }

func (e redactedError) Is(target error) bool { return errors.Is(e.cause, target) }
