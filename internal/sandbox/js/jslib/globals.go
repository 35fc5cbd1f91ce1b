package jslib

import (
	"slices"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

var globalNames = [...]string{"console", "TextEncoder", "TextDecoder", "URL", "URLSearchParams", "atob", "btoa"}

// InstallGlobals gives rt console, TextEncoder, TextDecoder, URL,
// URLSearchParams, atob and btoa. Each is built when the guest first names it.
func InstallGlobals(rt *goja.Runtime, log func(guest.Level, string)) {
	must(rt.GlobalObject().SetPrototype(rt.NewDynamicObject(&globals{realm: realm{Runtime: rt, log: log}})))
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
