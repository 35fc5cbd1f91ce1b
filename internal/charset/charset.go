// Package charset turns the body of an HTTP message into UTF-8 text, with the
// labels and decoders of the WHATWG Encoding Standard.
package charset

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// Decode returns body as UTF-8, without a byte-order mark. A mark decides the
// encoding; without one the charset of contentType does, and without that it is
// UTF-8. Text that is UTF-8 already is not copied. Other text may grow threefold.
//
// If some bytes mean nothing in that encoding, the error reads like "invalid
// UTF-8", and the text is still returned, with U+FFFD in their place.
func Decode(body []byte, contentType string) ([]byte, error) {
	label := labelOf(contentType)
	for _, mark := range marks {
		if rest, found := bytes.CutPrefix(body, []byte(mark.bytes)); found {
			body, label = rest, mark.label
			break
		}
	}
	source, unknown := htmlindex.Get(label)
	if unknown != nil {
		source = unicode.UTF8
	}
	// Many servers say ISO-8859-1 or US-ASCII by default, whatever they send.
	// Text that truly is one of those is hardly ever valid UTF-8 by chance.
	if (source == unicode.UTF8 || source == charmap.Windows1252) && utf8.Valid(body) {
		return body, nil
	}
	text, err := source.NewDecoder().Bytes(body)
	switch {
	case err == nil && !lostBytes(source, body, text):
		return text, nil
	case unknown != nil:
		return text, fmt.Errorf("invalid UTF-8, and its charset %.32q is unknown", label)
	}
	name, _ := htmlindex.Name(source)
	return text, fmt.Errorf("invalid %s", strings.ToUpper(name))
}

var marks = [...]struct{ bytes, label string }{
	{"\xEF\xBB\xBF", "utf-8"}, {"\xFE\xFF", "utf-16be"}, {"\xFF\xFE", "utf-16le"},
}

// lostBytes tells a U+FFFD that the decoder put in from one that the sender wrote.
func lostBytes(source encoding.Encoding, body, text []byte) bool {
	if !bytes.Contains(text, []byte("\uFFFD")) {
		return false
	}
	again, err := source.NewEncoder().Bytes(text)
	return err != nil || !bytes.Equal(again, body)
}

// labelOf finds the first charset parameter. mime.ParseMediaType would give up
// at any other parameter that is repeated or malformed.
func labelOf(contentType string) string {
	for parameter := range strings.SplitSeq(contentType, ";") {
		name, value, _ := strings.Cut(parameter, "=")
		if value = strings.Trim(value, "\" \t"); value != "" && strings.EqualFold(strings.TrimSpace(name), "charset") {
			return value
		}
	}
	return "utf-8"
}
