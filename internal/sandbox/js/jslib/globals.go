package jslib

import (
	"reflect"
	"slices"

	"github.com/dop251/goja"
)

var globalNames = [...]string{"console", "TextEncoder", "TextDecoder", "URL", "URLSearchParams", "atob", "btoa"}

// Install gives rt console, TextEncoder, TextDecoder, URL,
// URLSearchParams, atob and btoa. Each is built when the guest first names it.
func Install(rt *goja.Runtime, host Host) {
	must(rt.GlobalObject().SetPrototype(rt.NewDynamicObject(&globals{realm: realm{Runtime: rt, host: host}})))
}

// builtInGlobal returns what Install put under name, whatever the guest has assigned to it since.
func (r realm) builtInGlobal(name string) goja.Value {
	installed := r.GlobalObject().Prototype()
	if installed == nil || installed.ExportType() != reflect.TypeFor[*globals]() {
		return (&globals{realm: r}).Get(name)
	}
	return installed.Get(name)
}

// globals is the prototype of the global object. One object costs a call far
// less than an accessor for each name would. The price is that strict code must
// write globalThis.atob = ... to replace one: goja assigns bare names only to own properties.
type globals struct {
	sealed
	realm realm
	built [len(globalNames)]goja.Value
}

func (g *globals) Keys() []string { return slices.Clone(globalNames[:]) }

func (g *globals) Has(name string) bool { return slices.Contains(globalNames[:], name) }

func (g *globals) Get(name string) goja.Value {
	i := slices.Index(globalNames[:], name)
	if i < 0 {
		return nil
	}
	if g.built[i] == nil {
		g.built[i] = g.build(name)
	}
	return g.built[i]
}

func (g *globals) build(name string) goja.Value {
	switch r := g.realm; name {
	case "console":
		return r.console()
	case "TextEncoder":
		return r.textEncoderClass()
	case "TextDecoder":
		return r.textDecoderClass()
	case "URL":
		return r.urlClass(g.Get("URLSearchParams"))
	case "URLSearchParams":
		return r.searchParamsClass()
	case "atob":
		return r.function(name, atob)
	default:
		return r.function(name, btoa)
	}
}

// sealed is a goja.DynamicObject that has no properties and takes none.
type sealed struct{}

func (sealed) Get(string) goja.Value       { return nil }
func (sealed) Set(string, goja.Value) bool { return false }
func (sealed) Has(string) bool             { return false }
func (sealed) Delete(string) bool          { return true }
func (sealed) Keys() []string              { return nil }
