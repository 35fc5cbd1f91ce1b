package jslib

import (
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dop251/goja"
	"golang.org/x/text/encoding/unicode"

	"davit.dev/davit/internal/charset"
)

// repairUTF8 puts U+FFFD for invalid bytes, as many times as a browser would.
func repairUTF8(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	repaired, _ := unicode.UTF8.NewDecoder().String(text) // it replaces and never fails
	return repaired
}

type textEncoder struct{}

func (r realm) textEncoderClass() goja.Value {
	c := newClass(r, "TextEncoder", func(goja.FunctionCall) *textEncoder { return &textEncoder{} })
	c.accessor("encoding", func(*textEncoder) goja.Value { return r.ToValue("utf-8") }, nil)
	c.method("encode", 0, func(_ *textEncoder, call goja.FunctionCall) goja.Value {
		return NewBytes(r.Runtime, []byte(r.textOr(call.Argument(0), "")))
	})
	c.method("encodeInto", 2, func(_ *textEncoder, call goja.FunctionCall) goja.Value {
		text, destination := r.text(call.Argument(0)), r.bytesArg(call.Argument(1))
		if tagOf(call.Argument(1).ToObject(r.Runtime)) != "Uint8Array" {
			panic(r.typeError("invalid destination: expected a Uint8Array"))
		}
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
	*charset.Decoder
	fatal, ignoreBOM bool
	// started is whether a stream has given any text yet.
	started bool
}

func (r realm) textDecoderClass() goja.Value {
	c := newClass(r, "TextDecoder", func(call goja.FunctionCall) *textDecoder {
		label := r.textOr(call.Argument(0), "utf-8")
		d := &textDecoder{
			Decoder:   charset.NewDecoder(label),
			fatal:     r.flag(call.Argument(1), "fatal"),
			ignoreBOM: r.flag(call.Argument(1), "ignoreBOM"),
		}
		if d.Decoder == nil {
			panic(r.construct("RangeError", r.ToValue(fmt.Sprintf("invalid encoding %.32q: use a label such as utf-8 or latin1", label))))
		}
		return d
	})
	c.accessor("encoding", func(d *textDecoder) goja.Value { return r.ToValue(d.Name) }, nil)
	c.accessor("fatal", func(d *textDecoder) goja.Value { return r.ToValue(d.fatal) }, nil)
	c.accessor("ignoreBOM", func(d *textDecoder) goja.Value { return r.ToValue(d.ignoreBOM) }, nil)
	c.method("decode", 0, func(d *textDecoder, call goja.FunctionCall) goja.Value {
		stream := r.flag(call.Argument(1), "stream")
		var chunk []byte
		if !goja.IsUndefined(call.Argument(0)) {
			chunk = r.bytesArg(call.Argument(0))
		}
		text, valid := d.Decode(chunk, !stream)
		atStart := !d.started
		d.started = stream && (d.started || text != "")
		if d.fatal && !valid {
			panic(r.typeError("invalid %s input", strings.ToUpper(d.Name)))
		}
		if atStart && !d.ignoreBOM && strings.HasPrefix(d.Name, "utf-") {
			text = strings.TrimPrefix(text, "\uFEFF")
		}
		return r.ToValue(text)
	})
	return c.constructor
}

// flag reads one of the options, which may be absent.
func (r realm) flag(options goja.Value, name string) bool {
	if _, isObject := options.(*goja.Object); !isObject && isGiven(options) {
		panic(r.typeError("invalid options: expected an object, such as {%s: true}", name))
	}
	return Property(options, name).ToBoolean()
}

func btoa(r realm, call goja.FunctionCall) goja.Value {
	r.require("btoa", call, 1)
	var data []byte
	for _, char := range r.text(call.Argument(0)) {
		if char > 0xff {
			panic(r.invalidCharacter("invalid btoa input: it holds a character above U+00FF; use mechanics:base64 for text"))
		}
		data = append(data, byte(char))
	}
	return r.ToValue(base64.StdEncoding.EncodeToString(data))
}

func atob(r realm, call goja.FunctionCall) goja.Value {
	r.require("atob", call, 1)
	isSpace := func(char rune) bool { return strings.ContainsRune(" \t\n\f\r", char) }
	text := strings.Join(strings.FieldsFunc(r.text(call.Argument(0)), isSpace), "")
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
	must(thrown.DefineDataProperty("code", r.ToValue(5), goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_FALSE)) // as in a DOMException
	return thrown
}
