package js

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js/jslib"
)

// readRequest checks the types of endpoint()'s arguments, and throws. Whether
// the values suit the endpoint is for the host to say.
func readRequest(rt *goja.Runtime, host guest.Host, name, options goja.Value) guest.Request {
	if !goja.IsString(name) {
		panic(rt.NewTypeError("endpoint name must be a string"))
	}
	request := guest.Request{Kind: guest.KindEndpoint, Endpoint: name.String()}
	if isNullish(options) {
		return request
	}
	fields := readObject(rt, options, "options")
	warnOfUnknownOptions(host, request.Endpoint, fields)
	request.URLParams = readStrings(rt, fields, "urlParams")
	request.Queries = readStrings(rt, fields, "queries")
	request.Headers = readStrings(rt, fields, "headers")
	request.Body = readBody(rt, jslib.Property(fields, "body"))
	return request
}

// warnOfUnknownOptions refuses none, because mechanics-core ignores them.
func warnOfUnknownOptions(host guest.Host, endpoint string, options *goja.Object) {
	for _, key := range options.Keys() {
		if !slices.Contains([]string{"urlParams", "queries", "headers", "body"}, key) {
			host.Log(guest.LevelWarn, fmt.Sprintf("endpoint %.64q ignores the unknown option %.64q; use urlParams, queries, headers or body", endpoint, key))
		}
	}
}

func readObject(rt *goja.Runtime, value goja.Value, what string) *goja.Object {
	object, ok := value.(*goja.Object)
	if !ok || object.ClassName() == "Array" || object.ClassName() == "Function" {
		panic(rt.NewTypeError("endpoint %s must be an object", what))
	}
	return object
}

func readStrings(rt *goja.Runtime, options *goja.Object, field string) map[string]string {
	value := jslib.Property(options, field)
	if isNullish(value) {
		return nil
	}
	record := readObject(rt, value, "options."+field)
	texts := map[string]string{}
	for _, key := range record.Keys() {
		switch member := jslib.Property(record, key); {
		case goja.IsString(member):
			texts[key] = member.String()
		case !goja.IsUndefined(member):
			panic(rt.NewTypeError("invalid endpoint options: %s[%q] must be a string; convert it with String()", field, key))
		}
	}
	return texts
}

func readBody(rt *goja.Runtime, body goja.Value) guest.Body {
	if goja.IsUndefined(body) {
		return guest.Body{}
	}
	if goja.IsString(body) {
		return guest.Body{Type: guest.BodyText, Data: []byte(body.String())}
	}
	if data, ok := jslib.Bytes(rt, body); ok {
		return guest.Body{Type: guest.BodyBytes, Data: bytes.Clone(data)} // the script may go on writing to it
	}
	_, isFunction := goja.AssertFunction(body)
	if _, isSymbol := body.(*goja.Symbol); isFunction || isSymbol {
		panic(rt.NewTypeError("endpoint options.body must be JSON data, a string or bytes"))
	}
	encoded, err := stringify(rt, body)
	if err != nil {
		panic(err)
	}
	if encoded[0] == '"' { // from a toJSON, such as Date's
		return guest.Body{Type: guest.BodyText, Data: []byte(unescape(string(encoded[1 : len(encoded)-1])).String())}
	}
	return guest.Body{Type: guest.BodyJSON, Data: encoded}
}
