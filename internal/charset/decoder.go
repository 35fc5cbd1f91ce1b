package charset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decoder reads a stream in one encoding. Unlike Decode it guesses nothing, and keeps a byte-order mark.
type Decoder struct {
	// Name is the standard's name for the encoding, in lower case.
	Name string

	source      encoding.Encoding
	transformer transform.Transformer
	// pending is the unfinished character at the end of the last chunk.
	pending []byte
}

// NewDecoder returns nil for a label that is unknown, or whose encoding the standard forbids.
func NewDecoder(label string) *Decoder {
	// The index would also trim and fold characters beyond ASCII.
	label = strings.Trim(label, " \t\n\f\r")
	source, err := htmlindex.Get(label)
	if err != nil || source == encoding.Replacement || strings.ContainsFunc(label, func(char rune) bool { return char <= ' ' || char > '~' }) {
		return nil
	}
	name, _ := htmlindex.Name(source)
	switch name { // each is read as another encoding is
	case "gbk":
		source, _ = htmlindex.Get("gb18030")
	case "iso-8859-8-i":
		source = charmap.ISO8859_8
	}
	return &Decoder{Name: name, source: source, transformer: source.NewDecoder()}
}

// Decode returns the text of the next chunk, with U+FFFD for bytes that are not
// valid. The chunk after the last one starts a new stream.
func (d *Decoder) Decode(chunk []byte, last bool) (text string, valid bool) {
	if len(d.pending) > 0 {
		chunk = append(d.pending, chunk...)
	}
	var used int
	switch table, singleByte := d.source.(*charmap.Charmap); {
	case singleByte:
		return decodeSingleBytes(table, chunk)
	case d.source == unicode.UTF8 && utf8.Valid(chunk):
		text, used, valid = string(chunk), len(chunk), true
	case d.Name == "utf-16le":
		text, used, valid = decodeUTF16(binary.LittleEndian, chunk, last)
	case d.Name == "utf-16be":
		text, used, valid = decodeUTF16(binary.BigEndian, chunk, last)
	default:
		text, used = d.transform(chunk, last)
		valid = d.isValid(chunk[:used], text)
	}
	if d.pending = bytes.Clone(chunk[used:]); last {
		d.pending = nil
		d.transformer.Reset()
	}
	return text, valid
}

func (d *Decoder) transform(chunk []byte, last bool) (string, int) {
	var text strings.Builder
	var buffer [1024]byte
	for used := 0; ; {
		written, read, err := d.transformer.Transform(buffer[:], chunk[used:], last)
		text.Write(buffer[:written])
		if used += read; !errors.Is(err, transform.ErrShortDst) {
			return text.String(), used
		}
	}
}

// isValid tells a U+FFFD that the decoder put in from one that the bytes stand for.
func (d *Decoder) isValid(chunk []byte, text string) bool {
	switch replaced := strings.Count(text, "\uFFFD"); {
	case d.source == unicode.UTF8:
		return utf8.Valid(chunk)
	case d.Name == "gbk", d.Name == "gb18030":
		return replaced <= bytes.Count(chunk, []byte("\x84\x31\xa4\x37"))
	default:
		return replaced == 0
	}
}

func decodeSingleBytes(table *charmap.Charmap, chunk []byte) (string, bool) {
	var text strings.Builder
	valid := true
	for _, b := range chunk {
		char := table.DecodeByte(b)
		if char == utf8.RuneError && b < 0xa0 { // the tables leave out the standard's control characters
			char = rune(b)
		}
		valid = valid && char != utf8.RuneError
		text.WriteRune(char)
	}
	return text.String(), valid
}

// decodeUTF16 is here because the library's decoder takes two lone surrogates for one.
func decodeUTF16(order binary.ByteOrder, chunk []byte, last bool) (string, int, bool) {
	var text strings.Builder
	used, valid := 0, true
	for used+2 <= len(chunk) {
		char, size := rune(order.Uint16(chunk[used:])), 2
		if 0xd800 <= char && char < 0xdc00 && used+4 > len(chunk) {
			break
		}
		if utf16.IsSurrogate(char) {
			if char < 0xdc00 {
				char = utf16.DecodeRune(char, rune(order.Uint16(chunk[used+2:])))
			}
			if char > 0xffff {
				size = 4
			} else {
				char, valid = utf8.RuneError, false
			}
		}
		text.WriteRune(char)
		used += size
	}
	if last && used < len(chunk) {
		return text.String() + "\uFFFD", len(chunk), false
	}
	return text.String(), used, valid
}
