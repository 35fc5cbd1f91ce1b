package manifest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const byteOrderMark = "\uFEFF"

// maxFileBytes has room for a manifest that holds the largest module in base64.
const maxFileBytes = 64 << 20

// ReadFile returns the bytes of a user's file, or of stdin for the path Stdin.
func ReadFile(path string, stdin io.Reader) ([]byte, error) {
	data, err := readBounded(path, stdin)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", displayName(path), err)
	}
	return data, nil
}

func readBounded(path string, source io.Reader) ([]byte, error) {
	if path != Stdin {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		source = file
	}
	data, err := io.ReadAll(io.LimitReader(source, maxFileBytes+1))
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("it is larger than %d MiB", maxFileBytes>>20)
	}
	return data, err
}

// ReadText is ReadFile for text, which it returns as UTF-8 with LF line ends
// and no byte-order mark, however an editor saved it.
func ReadText(path string, stdin io.Reader) ([]byte, error) {
	data, err := ReadFile(path, stdin)
	if err != nil {
		return nil, err
	}
	return decodeText(path, data)
}

func decodeText(path string, data []byte) ([]byte, error) {
	if order := utf16Order(data); order != nil {
		if data = decodeUTF16(data, order); data == nil {
			return nil, fmt.Errorf("%s is neither UTF-8 nor UTF-16; save it as UTF-8", displayName(path))
		}
	}
	text := bytes.TrimPrefix(data, []byte(byteOrderMark))
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	number := 0
	for line := range bytes.Lines(text) {
		if number++; !utf8.Valid(line) {
			return nil, Fault{Place: Place{displayName(path), number}, Message: "this line is not UTF-8; save the file as UTF-8"}
		}
	}
	return text, nil
}

// utf16Order returns nil unless data starts with a UTF-16 byte-order mark, or
// with an ASCII character as UTF-16 writes it.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xFF && data[1] == 0xFE, data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0:
		return binary.BigEndian
	}
	return nil
}

// decodeUTF16 returns nil for data that is cut short or is not text, where a
// lenient decoder would change characters without a word.
func decodeUTF16(data []byte, order binary.ByteOrder) []byte {
	if len(data)%2 != 0 {
		return nil
	}
	text := make([]byte, 0, len(data)/2)
	for ; len(data) > 0; data = data[2:] {
		char := rune(order.Uint16(data))
		if utf16.IsSurrogate(char) {
			if data = data[2:]; len(data) == 0 {
				return nil
			}
			if char = utf16.DecodeRune(char, rune(order.Uint16(data))); char == unicode.ReplacementChar {
				return nil
			}
		}
		if char == 0 {
			return nil
		}
		text = utf8.AppendRune(text, char)
	}
	return text
}

func displayName(path string) string {
	if path == Stdin {
		return "<stdin>"
	}
	return path
}
