package manifest

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

func inUTF16(text string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestReadTextUndoesWhatEditorsDo(t *testing.T) {
	const want = "a: é\nb: 日本🚤\uFFFD\n"
	windows := strings.ReplaceAll(want, "\n", "\r\n")
	for name, data := range map[string][]byte{
		"plain":                []byte(want),
		"CR":                   []byte(strings.ReplaceAll(want, "\n", "\r")),
		"CRLF and a mark":      []byte("\uFEFF" + windows),
		"UTF-16LE":             inUTF16("\uFEFF"+windows, binary.LittleEndian),
		"UTF-16BE":             inUTF16("\uFEFF"+want, binary.BigEndian),
		"UTF-16LE and no mark": inUTF16(want, binary.LittleEndian),
		"UTF-16BE and no mark": inUTF16(want, binary.BigEndian),
	} {
		if got, err := ReadText(Stdin, bytes.NewReader(data)); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReadTextRefusesWhatItCannotDecode(t *testing.T) {
	for data, want := range map[string]string{
		"a\ncaf\xe9\n":                    "<stdin>:2: this line is not UTF-8",
		"\xff\xfea\x00b":                  "neither UTF-8 nor UTF-16",
		"\xff\xfe\x3d\xd8":                "neither UTF-8 nor UTF-16",
		"\xff\xfe\x3d\xd8a\x00":           "neither UTF-8 nor UTF-16",
		"\xff\xfe\x00\x00a\x00\x00\x00":   "neither UTF-8 nor UTF-16",
		strings.Repeat("a", 64<<20) + "b": "larger than 64 MiB",
	} {
		if _, err := ReadText(Stdin, strings.NewReader(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", data, err, want)
		}
	}
}
