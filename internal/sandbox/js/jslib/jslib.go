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

// realm is the runtime that a piece of the library is built for.
type realm struct {
	*goja.Runtime
	log func(guest.Level, string)
}

// native is a function of the library. It throws by panicking with a JavaScript error.
type native func(realm, goja.FunctionCall) goja.Value

const consoleModule = "mechanics:console"

// library returns the functions that each module exports.
var library = sync.OnceValue(func() map[string]map[string]native {
	return map[string]map[string]native{
		"mechanics:base32":          base32Codec().exports(),
		"mechanics:base64":          base64Codec().exports(),
		"mechanics:hex":             {"encode": encodeHex, "decode": decodeHex},
		"mechanics:form-urlencoded": {"encode": encodeForm, "decode": decodeForm},
		"mechanics:rand":            {"default": fillRandom},
		"mechanics:uuid":            {"default": newUUID},
		consoleModule:               consoleMethods(),
	}
})

// Exports returns the sorted export names of each module.
func Exports() map[string][]string {
	exports := map[string][]string{consoleModule: {"default"}}
	for name, functions := range library() {
		exports[name] = slices.AppendSeq(exports[name], maps.Keys(functions))
		slices.Sort(exports[name])
	}
	return exports
}

// Module builds the namespace object of the module with that name, such as "mechanics:hex".
func Module(rt *goja.Runtime, name string, log func(guest.Level, string)) (*goja.Object, bool) {
	functions, found := library()[name]
	if !found {
		return nil, false
	}
	r := realm{Runtime: rt, log: log}
	namespace := rt.CreateObject(nil)
	export := func(key string, value goja.Value) {
		must(namespace.DefineDataProperty(key, value, goja.FLAG_FALSE, goja.FLAG_FALSE, goja.FLAG_TRUE))
	}
	if name == consoleModule {
		export("default", r.console())
	}
	for _, key := range slices.Sorted(maps.Keys(functions)) {
		export(key, r.function(key, functions[key]))
	}
	r.tag(namespace, "Module")
	return namespace, true
}
