package js

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js/jslib"
)

const endpointModule = "mechanics:endpoint"

// Exports returns the names that each importable module exports.
func Exports() map[string][]string {
	exports := maps.Clone(jslib.Exports())
	exports[endpointModule] = []string{"default"}
	return exports
}

// ModuleNotFound is the message for an import that Exports does not list.
func ModuleNotFound(name string) string {
	remedy := "a Function is one file, so join other files and npm packages into it with davit bundle"
	if strings.HasPrefix(name, "node:") {
		remedy = "Node's modules do not exist here, where code has no files, sockets or processes"
	} else if strings.HasPrefix(name, "mechanics:") {
		remedy = "check its spelling"
	}
	return fmt.Sprintf("Module not found: %q; %s. The built-in modules are %s",
		name, remedy, strings.Join(slices.Sorted(maps.Keys(Exports())), ", "))
}

// Log and Trace make a call the jslib.Host of its realm.
func (c *call) Log(level guest.Level, message string) { c.host.Log(level, message) }

func (c *call) Trace(stack []goja.StackFrame) string { return c.trace(stack) }

// importModule is the function through which a script gets its imports.
func (c *call) importModule(invocation goja.FunctionCall) goja.Value {
	name := invocation.Argument(0).String()
	namespace, ok := c.modules[name]
	if ok {
		return namespace
	}
	if name == endpointModule {
		c.endpoints = newEndpoints(c.rt, c.host)
		function := c.rt.ToValue(c.endpoints.call).ToObject(c.rt)
		// goja would show the Go method's name in stack traces.
		_ = function.DefineDataProperty("name", c.rt.ToValue("endpoint"), goja.FLAG_FALSE, goja.FLAG_TRUE, goja.FLAG_FALSE)
		namespace = c.rt.CreateObject(nil)
		jslib.Define(namespace, "default", function)
	} else if namespace, ok = jslib.Module(c.rt, name, c); !ok {
		panic(c.rt.NewTypeError("%s", ModuleNotFound(name)))
	}
	if c.modules == nil {
		c.modules = map[string]*goja.Object{}
	}
	c.modules[name] = namespace
	return namespace
}
