package jslib

import (
	"encoding/base32"
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/formurl"
)

// alphabet is a padded encoding of RFC 4648.
type alphabet interface {
	EncodeToString([]byte) string
	DecodeString(string) ([]byte, error)
}

// codec is a module with two variants, of which the one with its own name is the default.
type codec struct {
	name, otherName string
	standard, other alphabet
	// block is the number of characters that padding fills up to.
	block int
	// otherUnpadded leaves the padding off what the other variant encodes.
	otherUnpadded bool
	ignoresCase   bool
}

func base64Codec() codec {
	return codec{
		name: "base64", standard: base64.StdEncoding,
		otherName: "base64url", other: base64.URLEncoding,
		block: 4, otherUnpadded: true,
	}
}

func base32Codec() codec {
	return codec{
		name: "base32", standard: base32.StdEncoding,
		otherName: "base32hex", other: base32.HexEncoding,
		block: 8, ignoresCase: true,
	}
}

func (c codec) exports() map[string]export {
	return map[string]export{"encode": function(c.encode), "decode": function(c.decode)}
}

func (c codec) variant(r realm, value goja.Value) (string, alphabet) {
	if goja.IsUndefined(value) {
		return c.name, c.standard
	}
	switch name := r.stringArg(value, c.name+" variant"); name {
	case c.name:
		return name, c.standard
	case c.otherName:
		return name, c.other
	default:
		panic(r.typeError("invalid %s variant %.32q: use %q or %q", c.name, name, c.name, c.otherName))
	}
}

func (c codec) encode(r realm, call goja.FunctionCall) goja.Value {
	name, encoding := c.variant(r, call.Argument(1))
	text := encoding.EncodeToString(r.bytesArg(call.Argument(0)))
	if name == c.otherName && c.otherUnpadded {
		text = strings.TrimRight(text, "=")
	}
	return r.ToValue(text)
}

func (c codec) decode(r realm, call goja.FunctionCall) goja.Value {
	name, encoding := c.variant(r, call.Argument(1))
	text := r.stringArg(call.Argument(0), name+" input")
	if c.ignoresCase {
		text = strings.Map(upperASCII, text)
	}
	if !strings.HasSuffix(text, "=") {
		text += strings.Repeat("=", (c.block-len(text)%c.block)%c.block)
	}
	// Go's decoders pass over line breaks and spare bits; encoding again finds both.
	data, err := encoding.DecodeString(text)
	if err != nil || encoding.EncodeToString(data) != text {
		panic(r.typeError("invalid %s input: check its alphabet, length and padding", name))
	}
	return NewBytes(r.Runtime, data)
}

func upperASCII(letter rune) rune {
	if 'a' <= letter && letter <= 'z' {
		return letter - 'a' + 'A'
	}
	return letter
}

func encodeHex(r realm, call goja.FunctionCall) goja.Value {
	return r.ToValue(hex.EncodeToString(r.bytesArg(call.Argument(0))))
}

func decodeHex(r realm, call goja.FunctionCall) goja.Value {
	data, err := hex.DecodeString(r.stringArg(call.Argument(0), "hex input"))
	if err != nil {
		panic(r.typeError("invalid hex input: expected pairs of the digits 0-9 and a-f"))
	}
	return NewBytes(r.Runtime, data)
}

func encodeForm(r realm, call goja.FunctionCall) goja.Value {
	record, isObject := call.Argument(0).(*goja.Object)
	if !isObject || record.ClassName() != "Object" {
		panic(r.typeError("invalid form record: expected an object of strings"))
	}
	var pairs []formurl.Pair
	for _, key := range slices.Sorted(slices.Values(record.Keys())) {
		if value := Property(record, key); !goja.IsUndefined(value) {
			pairs = append(pairs, formurl.Pair{Name: key, Value: r.stringArg(value, "form value of "+key)})
		}
	}
	return r.ToValue(formurl.Encode(pairs))
}

func decodeForm(r realm, call goja.FunctionCall) goja.Value {
	record := r.NewObject()
	for _, pair := range parseQuery(r.stringArg(call.Argument(0), "form input")) {
		Define(record, pair.Name, r.ToValue(pair.Value))
	}
	return record
}

// parseQuery decodes a query, with or without its question mark, into valid text.
func parseQuery(query string) []formurl.Pair {
	pairs := formurl.Decode(strings.TrimPrefix(query, "?"))
	for i, pair := range pairs {
		pairs[i] = formurl.Pair{Name: repairUTF8(pair.Name), Value: repairUTF8(pair.Value)}
	}
	return pairs
}
