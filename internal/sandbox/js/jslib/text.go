package jslib

import (
	"encoding/base64"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dop251/goja"
	"golang.org/x/text/encoding/unicode"
)

// repairUTF8 puts U+FFFD for invalid bytes, as many times as a browser would.
func repairUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	repaired, _ := unicode.UTF8.NewDecoder().String(text) // it replaces and never fails
	return repaired
}

func textOr(value goja.Value, fallback string) string {
	if goja.IsUndefined(value) {
		return fallback
	}
	return value.String()
}

type textEncoder struct{}

func (r realm) textEncoderClass() goja.Value {
	c := newClass(r, "TextEncoder", func(goja.FunctionCall) *textEncoder { return &textEncoder{} })
	c.accessor("encoding", func(*textEncoder) goja.Value { return r.ToValue("utf-8") }, nil)
	c.method("encode", 0, func(_ *textEncoder, call goja.FunctionCall) goja.Value {
		return NewBytes(r.Runtime, []byte(textOr(call.Argument(0), "")))
	})
	c.method("encodeInto", 2, func(_ *textEncoder, call goja.FunctionCall) goja.Value {
		text, destination := call.Argument(0).String(), r.bytesArg(call.Argument(1))
		read, written := 0, 0
		for _, char := range text {
			if written+utf8.RuneLen(char) > len(destination) {
				break
			}
			written += utf8.EncodeRune(destination[written:], char)
			read += utf16.RuneLen(char)
		}
		progress := r.NewObject()
		Define(progress, "read", r.ToValue(read))
		Define(progress, "written", r.ToValue(written))
		return progress
	})
	return c.constructor
}

type textDecoder struct {
	fatal, ignoreBOM bool
	// pending is the unfinished character at the end of a stream's last chunk.
	pending string
	started bool
}

func (r realm) textDecoderClass() goja.Value {
	c := newClass(r, "TextDecoder", func(call goja.FunctionCall) *textDecoder {
		label := strings.ToLower(strings.TrimSpace(textOr(call.Argument(0), "utf-8")))
		if !slices.Contains([]string{"utf-8", "utf8", "unicode-1-1-utf-8"}, label) {
			panic(r.construct("RangeError", r.ToValue("invalid encoding: TextDecoder reads only utf-8")))
		}
		return &textDecoder{
			fatal:     Property(call.Argument(1), "fatal").ToBoolean(),
			ignoreBOM: Property(call.Argument(1), "ignoreBOM").ToBoolean(),
		}
	})
	c.accessor("encoding", func(*textDecoder) goja.Value { return r.ToValue("utf-8") }, nil)
	c.accessor("fatal", func(d *textDecoder) goja.Value { return r.ToValue(d.fatal) }, nil)
	c.accessor("ignoreBOM", func(d *textDecoder) goja.Value { return r.ToValue(d.ignoreBOM) }, nil)
	c.method("decode", 0, func(d *textDecoder, call goja.FunctionCall) goja.Value {
		stream := Property(call.Argument(1), "stream").ToBoolean()
		var chunk []byte
		if !goja.IsUndefined(call.Argument(0)) {
			chunk = r.bytesArg(call.Argument(0))
		}
		text := d.take(chunk, stream)
		if d.fatal && !utf8.ValidString(text) {
			panic(r.typeError("invalid UTF-8 input"))
		}
		return r.ToValue(repairUTF8(text))
	})
	return c.constructor
}

// take returns the bytes that are ready to decode, without a leading byte-order mark.
func (d *textDecoder) take(chunk []byte, stream bool) string {
	text := d.pending + string(chunk)
	d.pending = ""
	for i := max(len(text)-utf8.UTFMax+1, 0); stream && i < len(text); i++ {
		if !utf8.FullRuneInString(text[i:]) {
			text, d.pending = text[:i], text[i:]
		}
	}
	atStart := !d.started
	d.started = stream && (d.started || text != "")
	if atStart && !d.ignoreBOM {
		return strings.TrimPrefix(text, "\uFEFF")
	}
	return text
}

func btoa(r realm, call goja.FunctionCall) goja.Value {
	var data []byte
	for _, char := range call.Argument(0).String() {
		if char > 0xff {
			panic(r.invalidCharacter("invalid btoa input: it holds a character above U+00FF; use mechanics:base64 for text"))
		}
		data = append(data, byte(char))
	}
	return r.ToValue(base64.StdEncoding.EncodeToString(data))
}

func atob(r realm, call goja.FunctionCall) goja.Value {
	isSpace := func(char rune) bool { return strings.ContainsRune(" \t\n\f\r", char) }
	text := strings.Join(strings.FieldsFunc(call.Argument(0).String(), isSpace), "")
	encoding := base64.RawStdEncoding
	if strings.HasSuffix(text, "=") {
		encoding = base64.StdEncoding
	}
	data, err := encoding.DecodeString(text)
	if err != nil {
		panic(r.invalidCharacter("invalid atob input: it is not base64"))
	}
	var latin1 strings.Builder
	for _, b := range data {
		latin1.WriteRune(rune(b))
	}
	return r.ToValue(latin1.String())
}

func (r realm) invalidCharacter(message string) *goja.Object {
	thrown := r.construct("Error", r.ToValue(message))
	must(thrown.DefineDataProperty("name", r.ToValue("InvalidCharacterError"), goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_FALSE))
	return thrown
}
