package js

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/js/jslib"
)

// stringify is JSON.stringify, whatever the script did to the global JSON,
// with null where that gives undefined. It fails with a *goja.Exception.
func stringify(rt *goja.Runtime, value goja.Value) ([]byte, error) {
	if object, ok := value.(*goja.Object); ok {
		return object.MarshalJSON()
	}
	// goja offers its encoder for objects only.
	holder := rt.CreateObject(nil)
	jslib.Define(holder, "", value)
	encoded, err := holder.MarshalJSON()
	if err != nil {
		return nil, err
	}
	if member, ok := bytes.CutPrefix(encoded, []byte(`{"":`)); ok {
		return member[:len(member)-1], nil
	}
	return []byte("null"), nil
}

// parseJSON is JSON.parse, without the cost of goja's, which sets up the global
// JSON and reads through a token stream.
func parseJSON(rt *goja.Runtime, data []byte) (goja.Value, error) {
	if !json.Valid(data) {
		return nil, json.Unmarshal(data, new(json.RawMessage)) // for its message
	}
	if !utf8.Valid(data) {
		data = bytes.ToValidUTF8(data, []byte("\uFFFD"))
	}
	reader := jsonReader{rt: rt, rest: string(data)}
	return reader.value(), nil
}

// jsonReader builds values from text that is known to be valid JSON.
type jsonReader struct {
	rt   *goja.Runtime
	rest string
}

// peek skips white space and separators, and returns the byte after them.
func (r *jsonReader) peek() byte {
	for r.rest[0] <= ' ' || r.rest[0] == ',' || r.rest[0] == ':' {
		r.rest = r.rest[1:]
	}
	return r.rest[0]
}

func (r *jsonReader) take(length int) string {
	taken := r.rest[:length]
	r.rest = r.rest[length:]
	return taken
}

func (r *jsonReader) value() goja.Value {
	switch r.peek() {
	case '{':
		object := r.rt.NewObject()
		for r.take(1); r.peek() != '}'; {
			if key, escaped := r.quoted(); escaped {
				r.define(object, unescape(key), r.value())
			} else {
				jslib.Define(object, key, r.value())
			}
		}
		r.take(1)
		return object
	case '[':
		var items []any
		for r.take(1); r.peek() != ']'; {
			items = append(items, r.value())
		}
		r.take(1)
		return r.rt.NewArray(items...)
	case '"':
		text, escaped := r.quoted()
		if escaped {
			return unescape(text)
		}
		return r.rt.ToValue(text)
	case 't':
		r.take(len("true"))
		return r.rt.ToValue(true)
	case 'f':
		r.take(len("false"))
		return r.rt.ToValue(false)
	case 'n':
		r.take(len("null"))
		return goja.Null()
	}
	length := len(r.rest) - len(strings.TrimLeft(r.rest, "+-.0123456789Ee"))
	number, _ := strconv.ParseFloat(r.take(length), 64) // out of range is ±Infinity, as in JavaScript
	return r.rt.ToValue(number)
}

var setMember = sync.OnceValue(func() *goja.Program {
	return goja.MustCompile(InternalSource+"json", "(object, key, value) => { object[key] = value }", true)
})

// define adds a member whose key may have a lone surrogate, which goja's Go API cannot spell.
func (r *jsonReader) define(object *goja.Object, key goja.String, value goja.Value) {
	if !strings.Contains(key.String(), "\uFFFD") {
		jslib.Define(object, key.String(), value)
		return
	}
	function, err := r.rt.RunProgram(setMember())
	if set, ok := goja.AssertFunction(function); ok {
		_, err = set(goja.Undefined(), object, key, value)
	}
	if err != nil {
		panic(err)
	}
}

// quoted takes a string and returns what stands between its quotes.
func (r *jsonReader) quoted() (text string, escaped bool) {
	end := 1
	for ; r.rest[end] != '"'; end++ {
		if r.rest[end] == '\\' {
			escaped = true
			end++
		}
	}
	return r.take(end + 1)[1:end], escaped
}

// unescape works in UTF-16, so that a lone surrogate survives.
func unescape(text string) goja.String {
	units := make([]uint16, 0, len(text))
	for text != "" {
		char, size := utf8.DecodeRuneInString(text)
		switch {
		case char != '\\':
			units = utf16.AppendRune(units, char)
		case text[1] == 'u':
			size = len(`\u0000`)
			unit, _ := strconv.ParseUint(text[2:size], 16, 16)
			units = append(units, uint16(unit))
		default:
			size = len(`\n`)
			units = append(units, uint16("\"\\/\b\f\n\r\t"[strings.IndexByte(`"\/bfnrt`, text[1])]))
		}
		text = text[size:]
	}
	return goja.StringFromUTF16(units)
}
