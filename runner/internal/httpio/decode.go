package httpio

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"davit.dev/davit/internal/charset"
)

const (
	// maxCodings bounds the work that one request can ask for.
	maxCodings = 2
	// maxTextGrowth is how many bytes of UTF-8 one byte of another charset can become.
	maxTextGrowth = 3

	unsupportedEncoding = "UnsupportedEncoding"
	byteOrderMark       = "\uFEFF"
)

// decompressors has each Content-Encoding that is read. They work on a body that
// has arrived whole, so that a slow caller holds no decompressor's memory.
var decompressors = map[string]func(packed []byte) (io.Reader, error){
	"gzip": gunzip, "x-gzip": gunzip, "deflate": inflate,
}

func gunzip(packed []byte) (io.Reader, error) { return gzip.NewReader(bytes.NewReader(packed)) }

// inflate also reads the bare stream that some clients send in place of zlib's format.
func inflate(packed []byte) (io.Reader, error) {
	reader, err := zlib.NewReader(bytes.NewReader(packed))
	if errors.Is(err, zlib.ErrHeader) {
		return flate.NewReader(bytes.NewReader(packed)), nil
	}
	return reader, err
}

// ReadText is Read for a body that holds JSON. It undoes the Content-Encoding,
// and returns valid UTF-8 without a byte-order mark. The limit and the budget
// apply to the body in each of its forms.
func (a Account) ReadText(r *http.Request) ([]byte, *Refusal) {
	body, refusal := a.Read(r)
	if refusal != nil || len(body) == 0 {
		return body, refusal
	}
	codings, refusal := codingsOf(r.Header)
	if (refusal != nil || codings != nil) && json.Valid(body) {
		// Clients put a charset in that header, and proxies leave it on what they have decompressed.
		codings, refusal = nil, nil
	}
	if refusal != nil {
		a.Release(body)
		return nil, refusal
	}
	for _, coding := range slices.Backward(codings) {
		if body, refusal = a.decompress(body, coding); refusal != nil {
			return nil, refusal
		}
	}
	if coding := compressionOf(body); coding != "" {
		a.Release(body)
		if codings != nil {
			return nil, BadRequest("the request body is still %s data once its Content-Encoding is undone; compress it once", coding)
		}
		return nil, BadRequest("the request body is %[1]s data; add Content-Encoding: %[1]s, or send it uncompressed", coding)
	}
	contentType := r.Header.Get("Content-Type")
	if label, _ := charset.Label(contentType); label != "utf-8" || !utf8.Valid(body) || bytes.HasPrefix(body, []byte(byteOrderMark)) {
		if body, refusal = a.transcode(body, contentType); refusal != nil {
			return nil, refusal
		}
	}
	// JSON starts with an ASCII character, which has a zero byte only in UTF-16 and UTF-32.
	if bytes.IndexByte(body[:min(len(body), 2)], 0) >= 0 {
		a.Release(body)
		return nil, BadRequest("the request body is not JSON; if it is UTF-16, start it with a byte-order mark " +
			"or name its charset in Content-Type, and otherwise send UTF-8")
	}
	return body, nil
}

// compressionOf knows compressed data by its first two bytes, with which no JSON starts in any charset.
func compressionOf(body []byte) string {
	switch string(body[:min(len(body), 2)]) {
	case "\x1f\x8b":
		return "gzip"
	case "\x78\x01", "\x78\x5e", "\x78\x9c", "\x78\xda":
		return "deflate"
	}
	return ""
}

// codingsOf lists the compressions of a body, in the order in which they were applied.
func codingsOf(header http.Header) (codings []string, _ *Refusal) {
	for _, list := range header["Content-Encoding"] {
		for coding := range strings.SplitSeq(list, ",") {
			switch coding = strings.ToLower(strings.TrimSpace(coding)); {
			case coding == "" || coding == "identity":
			case decompressors[coding] == nil:
				return nil, Refuse(http.StatusUnsupportedMediaType, unsupportedEncoding,
					"the Content-Encoding %.32q is not supported; use gzip, deflate or none", coding)
			case len(codings) == maxCodings:
				return nil, Refuse(http.StatusUnsupportedMediaType, unsupportedEncoding,
					"the request body is compressed more than %d times; compress it once", maxCodings)
			default:
				codings = append(codings, coding)
			}
		}
	}
	return codings, nil
}

// decompress releases packed either way.
func (a Account) decompress(packed []byte, coding string) ([]byte, *Refusal) {
	defer a.Release(packed)
	var body []byte
	reader, err := decompressors[coding](packed)
	if err == nil {
		body, err = a.fill(reader, maxBodyBytes+1)
	}
	switch refusal, refused := errors.AsType[*Refusal](err); {
	case refused:
		return nil, refusal
	case err != nil:
		return nil, BadRequest("the request body is not the %s data that its Content-Encoding announces: %v", coding, err)
	}
	return body, nil
}

// transcode releases body either way.
func (a Account) transcode(body []byte, contentType string) ([]byte, *Refusal) {
	if rest, marked := bytes.CutPrefix(body, []byte(byteOrderMark)); marked && utf8.Valid(rest) {
		return body[:copy(body, rest)], nil // Release needs the buffer's whole capacity
	}
	defer a.Release(body)
	if label, known := charset.Label(contentType); !known && !utf8.Valid(body) {
		return nil, Refuse(http.StatusUnsupportedMediaType, "UnsupportedCharset",
			"the charset %.32q in Content-Type is not supported; send UTF-8, with charset=utf-8 or none", label)
	}
	if !a.take(maxTextGrowth * len(body)) {
		return nil, overloaded()
	}
	text, err := charset.Decode(body, contentType)
	a.giveBack(maxTextGrowth * len(body))
	switch {
	case err != nil:
		return nil, BadRequest("the request body is %v; send UTF-8, or name its true charset in Content-Type", err)
	case len(text) > maxBodyBytes:
		return nil, tooLarge()
	case !a.take(len(text)):
		return nil, overloaded()
	}
	return append(make([]byte, 0, len(text)), text...), nil
}
