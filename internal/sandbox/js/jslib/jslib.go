// Package jslib is the library that JavaScript guests get beyond the language:
// the mechanics modules that need no I/O, and a few web globals.
//
// Everything is built for one runtime, on first use, from plain goja values.
package jslib

import (
	"maps"
	"slices"
	"sync"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

// Host is what the library needs from the call that it serves.
type Host interface {
	Log(level guest.Level, message string)
	// Trace lists the frames that are in the user's source, each after a line break.
	Trace(stack []goja.StackFrame) string
}

// realm is the runtime that a piece of the library is built for.
type realm struct {
	*goja.Runtime
	host Host
}

// native is a function of the library. It throws by panicking with a JavaScript error.
type native func(realm, goja.FunctionCall) goja.Value

// export builds one value of a module.
type export func(r realm, name string) goja.Value

// library returns what each module exports.
var library = sync.OnceValue(func() map[string]map[string]export {
	return map[string]map[string]export{
		"mechanics:base32":          base32Codec().exports(),
		"mechanics:base64":          base64Codec().exports(),
		"mechanics:hex":             {"encode": function(encodeHex), "decode": function(decodeHex)},
		"mechanics:form-urlencoded": {"encode": function(encodeForm), "decode": function(decodeForm)},
		"mechanics:rand":            {"default": function(fillRandom)},
		"mechanics:uuid":            {"default": function(newUUID)},
		"mechanics:url":             {"default": global("URL"), "URLSearchParams": global("URLSearchParams")},
		"mechanics:mime":            {"compose": function(composeMIME), "parse": function(parseMIME)},
		"mechanics:html": {
			"escapeText": escapeHTML(`&<>`), "escapeAttribute": escapeHTML(`&<>"'`),
			"unescapeText": unescapeHTML(false), "unescapeAttribute": unescapeHTML(true),
		},
		"mechanics:console": {
			"default": global("console"),
			"debug":   consoleMethod, "trace": consoleMethod, "log": consoleMethod,
			"info": consoleMethod, "warn": consoleMethod, "error": consoleMethod,
		},
	}
})

func function(body native) export {
	return func(r realm, name string) goja.Value { return r.function(name, body) }
}

func global(name string) export {
	return func(r realm, _ string) goja.Value { return r.builtInGlobal(name) }
}

// Exports returns the sorted export names of each module.
func Exports() map[string][]string {
	exports := map[string][]string{}
	for name, members := range library() {
		exports[name] = slices.Sorted(maps.Keys(members))
	}
	return exports
}

// Module builds the namespace object of the module with that name, such as "mechanics:hex".
func Module(rt *goja.Runtime, name string, host Host) (*goja.Object, bool) {
	members, found := library()[name]
	if !found {
		return nil, false
	}
	r := realm{Runtime: rt, host: host}
	namespace := rt.CreateObject(nil)
	for _, key := range slices.Sorted(maps.Keys(members)) {
		must(namespace.DefineDataProperty(key, members[key](r, key), goja.FLAG_FALSE, goja.FLAG_FALSE, goja.FLAG_TRUE))
	}
	r.tag(namespace, "Module")
	return namespace, true
}
