package mimemessage

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime/quotedprintable"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"davit.dev/davit/internal/charset"
)

const (
	sevenBit        = "7bit"
	eightBit        = "8bit"
	binary          = "binary"
	quotedPrintable = "quoted-printable"
	inBase64        = "base64"
)

// encodings starts with those that leave the bytes as they are, narrowest first.
var encodings = [...]string{sevenBit, eightBit, binary, quotedPrintable, inBase64}

func isIdentity(encoding string) bool { return encoding != quotedPrintable && encoding != inBase64 }

// encodingNamed returns the encoding that a header means, which mailers also spell as 8-bit, 8bits or "8bit".
func encodingNamed(value string) string {
	value = strings.ToLower(withoutComments(value))
	switch bare := strings.Join(strings.FieldsFunc(value, func(char rune) bool { return strings.ContainsRune(`-_ ";`, char) }), ""); bare {
	case sevenBit, eightBit, binary, inBase64:
		return bare
	case "7bits", "8bits":
		return strings.TrimSuffix(bare, "s")
	case "quotedprintable":
		return quotedPrintable
	}
	return value
}

func unknownEncoding(name string) error {
	return fmt.Errorf("its encoding %.32q is none of %s", name, strings.Join(encodings[:], ", "))
}

func encodeBody(message Message, media mediaType, encoding string) ([]byte, error) {
	data := message.Body
	if message.IsText {
		if media.is("text") || encoding == sevenBit || encoding == eightBit {
			data = []byte(strings.ReplaceAll(withLF(string(data)), "\n", crlf))
		}
		encoded, err := encodeText(data, media.params["charset"])
		if err != nil {
			return nil, err
		}
		if isIdentity(encoding) && !isASCII(encoded) && !bytes.Equal(encoded, data) {
			return nil, fmt.Errorf("its body cannot be %s in a charset other than utf-8; choose base64 or quoted-printable", encoding)
		}
		data = encoded
	}
	var out bytes.Buffer
	switch encoding {
	case inBase64:
		for line := range slices.Chunk(data, base64.StdEncoding.DecodedLen(foldedLine)) {
			out.WriteString(base64.StdEncoding.EncodeToString(line) + crlf)
		}
	case quotedPrintable:
		writer := quotedprintable.NewWriter(&out)
		writer.Binary = !media.is("text") || hasBareLineBreak(data)
		_, _ = writer.Write(data) // a buffer takes everything
		_ = writer.Close()
	default:
		if flaw := flawOf(data, encoding); flaw != "" {
			return nil, fmt.Errorf("its body cannot be %s, as it has %s; choose base64 or quoted-printable", encoding, flaw)
		}
		return data, nil
	}
	return out.Bytes(), nil
}

// flawOf says what keeps data from going out as it is.
func flawOf(data []byte, encoding string) string {
	switch {
	case encoding == sevenBit && !isASCII(data):
		return "characters beyond ASCII"
	case !utf8.Valid(data):
		return "bytes that are not UTF-8, which the composed text cannot hold"
	case encoding == binary:
		return ""
	case bytes.IndexByte(data, 0) >= 0:
		return "a NUL"
	case hasBareLineBreak(data):
		return "a line break other than CRLF"
	}
	for line := range bytes.SplitSeq(data, []byte(crlf)) {
		if len(line) > maxLine {
			return fmt.Sprintf("a line of more than %d bytes", maxLine)
		}
	}
	return ""
}

func hasBareLineBreak(data []byte) bool {
	return bytes.Count(data, []byte("\r"))+bytes.Count(data, []byte("\n")) != 2*bytes.Count(data, []byte(crlf))
}

func withLF(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, crlf, "\n"), "\r", "\n")
}

func decodeBody(data []byte, encoding string) ([]byte, error) {
	var err error
	switch encoding {
	case "", sevenBit, eightBit, binary:
	case inBase64:
		text := strings.Join(strings.FieldsFunc(string(data), func(char rune) bool { return strings.ContainsRune(" \t\r\n", char) }), "")
		data, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
	case quotedPrintable:
		if bytes.HasSuffix(data, []byte("=")) { // a soft break, whose line break went to the boundary
			data = append(slices.Clip(data), crlf...)
		}
		// The reader fails on a line that is longer than its buffer.
		data, err = io.ReadAll(quotedprintable.NewReader(bufio.NewReaderSize(bytes.NewReader(data), len(data)+1)))
	default:
		return nil, unknownEncoding(encoding)
	}
	if err != nil {
		return nil, fmt.Errorf("its body is not valid %s", encoding)
	}
	return data, nil
}

func unknownCharset(label, remedy string) error {
	return fmt.Errorf("its charset %.32q is unknown; %s", label, remedy)
}

func encodeText(text []byte, label string) ([]byte, error) {
	if label = strings.ToLower(label); label == "" || label == "utf-8" {
		return text, nil
	}
	decoder := charset.NewDecoder(label)
	if decoder == nil {
		return nil, unknownCharset(label, "use utf-8, or give the body as bytes")
	}
	target, _ := htmlindex.Get(label)
	// The web reads ASCII and ISO-8859-1 as this superset, which not every mailer does.
	if target == charmap.Windows1252 && !strings.Contains(label, "1252") {
		target = charmap.ISO8859_1
	}
	if label == "utf-16" {
		text = append([]byte("\uFEFF"), text...)
	}
	encoded, err := target.NewEncoder().Bytes(text)
	if again, _ := decoder.Decode(encoded, true); err != nil || again != string(text) || strings.Contains(label, "ascii") && !isASCII(text) {
		return nil, fmt.Errorf("its charset %s lacks some of the body's characters; use utf-8", label)
	}
	return encoded, nil
}

func decodeText(data []byte, label string) (string, error) {
	// Text that claims to be ASCII and is not is nearly always UTF-8.
	if label = strings.ToLower(label); label == "" || label == "us-ascii" {
		label = "utf-8"
	}
	if label == "utf-16" { // where a mark gives the byte order
		if rest, little := bytes.CutPrefix(data, []byte("\xFF\xFE")); little {
			data = rest
		} else {
			data, label = bytes.TrimPrefix(data, []byte("\xFE\xFF")), "utf-16be"
		}
	}
	decoder := charset.NewDecoder(label)
	if decoder == nil {
		return "", unknownCharset(label, "to get the body as bytes, change its Content-Type to application/octet-stream first")
	}
	text, valid := decoder.Decode(data, true)
	if !valid {
		return "", errors.New("its text is not valid " + label)
	}
	return text, nil
}
