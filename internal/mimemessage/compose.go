package mimemessage

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Compose writes a message with CRLF line breaks. The result is valid UTF-8, and the same each time.
func Compose(message Message) (string, error) {
	if !slices.ContainsFunc(message.Headers, func(header Header) bool { return strings.EqualFold(header.Name, "MIME-Version") }) {
		message.Headers = append(slices.Clip(message.Headers), Header{"MIME-Version", "1.0"})
	}
	text, _, err := compose(message, 0)
	return string(text), err
}

// entity is a message on its way out.
type entity struct {
	headers  headers
	body     []byte
	encoding string
}

func compose(message Message, depth int) (text []byte, encoding string, err error) {
	message.Encoding = strings.ToLower(message.Encoding)
	if message.Encoding != "" && !slices.Contains(encodings[:], message.Encoding) {
		return nil, "", unknownEncoding(message.Encoding)
	}
	out := entity{headers: slices.Clone(message.Headers)}
	if message.Parts != nil {
		err = out.setParts(message, depth)
	} else {
		err = out.setBody(message)
	}
	if err != nil {
		return nil, "", err
	}
	for _, header := range out.headers {
		line, err := formatHeader(header)
		if err != nil {
			return nil, "", err
		}
		text = append(text, line...)
	}
	return slices.Concat(text, []byte(crlf), out.body), out.encoding, nil
}

func (e *entity) setBody(message Message) error {
	fallback := "text/plain; charset=utf-8"
	if !message.IsText && !looksLikeText(message.Body) {
		fallback = "application/octet-stream"
	}
	media, err := e.headers.mediaType(fallback)
	if err != nil {
		return err
	}
	if media.is("multipart") {
		return fmt.Errorf("it has a body, but a %s needs parts", media.name)
	}
	if message.IsText && media.is("text") && media.params["charset"] == "" && !isASCII(message.Body) {
		media.value = media.with("charset=utf-8")
	}
	if e.encoding = message.Encoding; e.encoding != "" {
		e.body, err = encodeBody(message, media, e.encoding)
	} else {
		err = e.chooseEncoding(message, media)
	}
	e.headers = e.headers.with(contentType, media.value).with(transferEncoding, e.encoding)
	return err
}

// chooseEncoding takes the first encoding that can carry the body. One that the
// headers name is only a wish, as they may be those of a parsed message with another body.
func (e *entity) chooseEncoding(message Message, media mediaType) error {
	wish, err := e.headers.only(transferEncoding)
	if err != nil {
		return err
	}
	candidates := []string{inBase64}
	if media.is("message") { // which RFC 2046 does not allow to be encoded
		candidates = []string{sevenBit, eightBit, inBase64}
	} else if message.IsText && media.is("text") {
		candidates = []string{sevenBit, quotedPrintable}
	}
	if wish = encodingNamed(wish); wish != "" {
		if !slices.Contains(encodings[:], wish) {
			return unknownEncoding(wish)
		}
		candidates = slices.Insert(candidates, 0, wish)
	}
	for _, e.encoding = range candidates {
		if e.body, err = encodeBody(message, media, e.encoding); err == nil {
			break
		}
	}
	return err
}

func looksLikeText(data []byte) bool {
	return utf8.Valid(data) && !bytes.ContainsFunc(data, func(char rune) bool {
		return char < ' ' && !strings.ContainsRune("\t\n\r", char)
	})
}

func (e *entity) setParts(message Message, depth int) error {
	media, err := e.headers.mediaType("multipart/mixed")
	switch {
	case err != nil:
		return err
	case depth == MaxDepth:
		return ErrTooDeep
	case !media.is("multipart"):
		return fmt.Errorf("it has parts, so its %s must be multipart, not %s", contentType, media.name)
	case len(message.Parts) == 0:
		return errors.New("its parts are empty; give it at least one, or a body")
	case message.Encoding == inBase64 || message.Encoding == quotedPrintable:
		return fmt.Errorf("a multipart cannot be %s; set the encoding of its parts", message.Encoding)
	}
	// A multipart is labelled with the widest encoding in it.
	widest, parts := max(slices.Index(encodings[:], message.Encoding), 0), make([][]byte, len(message.Parts))
	for i, part := range message.Parts {
		var encoding string
		if parts[i], encoding, err = compose(part, depth+1); err != nil {
			return InPart(i, err)
		}
		if isIdentity(encoding) {
			widest = max(widest, slices.Index(encodings[:], encoding))
		}
	}
	boundary, given := media.params["boundary"]
	if !given {
		boundary = boundaryFor(parts)
		media.value = media.with(`boundary="` + boundary + `"`)
	}
	e.headers, e.encoding = e.headers.with(contentType, media.value), encodings[widest]
	if named, err := e.headers.only(transferEncoding); err != nil || named != "" || e.encoding != sevenBit {
		e.headers = e.headers.with(transferEncoding, e.encoding)
	}
	e.body, err = join(parts, boundary)
	return err
}

// boundaryFor is a digest of the parts, so that none of them can be made to hold it.
func boundaryFor(parts [][]byte) string {
	digest := sha256.New()
	for _, part := range parts {
		digest.Write(part)
	}
	return fmt.Sprintf("=_%x", digest.Sum(nil)[:12])
}

func join(parts [][]byte, boundary string) ([]byte, error) {
	const allowed = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'()+_,-./:=? "
	if boundary == "" || len(boundary) > 70 || strings.Trim(boundary, allowed) != "" || strings.HasSuffix(boundary, " ") {
		return nil, fmt.Errorf("its boundary %.100q is not one that RFC 2046 allows; leave it out to have one made", boundary)
	}
	var body []byte
	delimiter := "--" + boundary
	for i, part := range parts {
		if bytes.HasPrefix(part, []byte(delimiter)) || bytes.Contains(part, []byte("\n"+delimiter)) || bytes.Contains(part, []byte("\r"+delimiter)) {
			return nil, InPart(i, fmt.Errorf("it holds the boundary %q; leave that out to have one made", boundary))
		}
		body = append(append(append(body, delimiter+crlf...), part...), crlf...)
	}
	return append(body, delimiter+"--"+crlf...), nil
}
