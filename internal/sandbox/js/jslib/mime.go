package jslib

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/mimemessage"
)

func composeMIME(r realm, call goja.FunctionCall) goja.Value {
	message, err := r.readMessage(call.Argument(0), 0)
	text := ""
	if err == nil {
		text, err = mimemessage.Compose(message)
	}
	if err != nil {
		panic(r.typeError("invalid MIME message: %v", err))
	}
	return r.ToValue(text)
}

func parseMIME(r realm, call goja.FunctionCall) goja.Value {
	raw, isText, ok := r.textOrBytes(call.Argument(0))
	if !ok {
		panic(r.typeError("invalid MIME message: expected a string or bytes"))
	}
	message, err := mimemessage.Parse(raw, isText)
	if err != nil {
		panic(r.typeError("invalid MIME message: %v", err))
	}
	return r.messageObject(message)
}

func (r realm) textOrBytes(value goja.Value) (data []byte, isText, ok bool) {
	if goja.IsString(value) {
		return []byte(value.String()), true, true
	}
	data, ok = Bytes(r.Runtime, value)
	return data, false, ok
}

func (r realm) readMessage(value goja.Value, depth int) (message mimemessage.Message, err error) {
	record := asRecord(value)
	if record == nil {
		return message, errors.New("expected an object with headers, and a body or parts")
	}
	if err := checkMembers(record); err != nil {
		return message, err
	}
	if message.Headers, err = r.readHeaders(Property(record, "headers")); err != nil {
		return message, err
	}
	if encoding := Property(record, "encoding"); isGiven(encoding) {
		message.Encoding = r.stringArg(encoding, "MIME encoding")
	}
	switch body, parts := Property(record, "body"), Property(record, "parts"); {
	case isGiven(body) && isGiven(parts):
		err = errors.New("it has both a body and parts; give it one of them")
	case isGiven(parts):
		message.Parts, err = r.readParts(parts, depth)
	case isGiven(body):
		var ok bool
		if message.Body, message.IsText, ok = r.textOrBytes(body); !ok {
			err = errors.New("its body must be a string or bytes")
		}
	default:
		message.IsText = true
	}
	return message, err
}

// checkMembers keeps a message from going out without what a misspelt member holds.
func checkMembers(record *goja.Object) error {
	for _, key := range record.Keys() {
		if key != "headers" && key != "encoding" && key != "body" && key != "parts" {
			return fmt.Errorf("it has the unknown member %.60q; use headers, body, parts and encoding", key)
		}
	}
	return nil
}

func (r realm) readParts(list goja.Value, depth int) (parts []mimemessage.Message, err error) {
	if !isArray(list) {
		return nil, errors.New("its parts must be an array")
	}
	if depth == mimemessage.MaxDepth {
		return nil, mimemessage.ErrTooDeep
	}
	parts = []mimemessage.Message{}
	r.ForOf(list, func(item goja.Value) bool {
		var part mimemessage.Message
		if part, err = r.readMessage(item, depth+1); err != nil {
			err = mimemessage.InPart(len(parts), err)
		}
		parts = append(parts, part)
		return err == nil
	})
	return parts, err
}

func (r realm) readHeaders(value goja.Value) (headers []mimemessage.Header, err error) {
	if !isGiven(value) {
		return nil, nil
	}
	record := asRecord(value)
	if record == nil {
		return nil, errors.New("its headers must be an object of strings")
	}
	for _, name := range record.Keys() {
		add := func(item goja.Value) bool {
			if !goja.IsString(item) {
				err = fmt.Errorf("its header %.60q must be a string, or an array of strings", name)
				return false
			}
			headers = append(headers, mimemessage.Header{Name: name, Value: item.String()})
			return true
		}
		if item := Property(record, name); isArray(item) {
			r.ForOf(item, add)
		} else if !goja.IsUndefined(item) {
			add(item)
		}
	}
	return headers, err
}

func (r realm) messageObject(message mimemessage.Message) *goja.Object {
	object := r.NewObject()
	Define(object, "headers", r.headersObject(message.Headers))
	switch {
	case message.Parts != nil:
		parts := make([]any, len(message.Parts))
		for i, part := range message.Parts {
			parts[i] = r.messageObject(part)
		}
		Define(object, "parts", r.NewArray(parts...))
	case message.IsText:
		Define(object, "body", r.ToValue(string(message.Body)))
	default:
		Define(object, "body", NewBytes(r.Runtime, bytes.Clone(message.Body)))
	}
	return object
}

// headersObject puts the values of a repeated header in an array, under its first spelling.
func (r realm) headersObject(headers []mimemessage.Header) *goja.Object {
	var names []string
	values := map[string][]any{}
	for _, header := range headers {
		key := strings.ToLower(header.Name)
		if values[key] == nil {
			names = append(names, header.Name)
		}
		values[key] = append(values[key], header.Value)
	}
	object := r.NewObject()
	for _, name := range names {
		if all := values[strings.ToLower(name)]; len(all) == 1 {
			Define(object, name, r.ToValue(all[0]))
		} else {
			Define(object, name, r.NewArray(all...))
		}
	}
	return object
}
