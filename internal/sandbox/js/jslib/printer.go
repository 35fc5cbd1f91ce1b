package jslib

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

const maxPrintDepth = 16

// Inspect returns value as console.log shows it. It never throws, but a limit can end it.
func Inspect(rt *goja.Runtime, host Host, value goja.Value) string {
	return realm{Runtime: rt, host: host}.format([]goja.Value{value})
}

// printer writes values for a log line. Plain data comes out as JSON, and what
// JSON would lose or refuse (undefined, errors, maps, cycles) is still shown.
// As in Node, it runs no getter of an own property, no iterator of the guest's and no proxy's trap.
type printer struct {
	realm   realm
	line    strings.Builder
	parents []*goja.Object
	// indent starts each line after the first.
	indent string
}

// room ends just past what a call may log, so the host sees that the line was too long.
func (p *printer) room() int { return guest.MaxLogBytes + 1 - p.line.Len() }

func (p *printer) write(text string) {
	if p.indent != "" {
		text = strings.ReplaceAll(text[:min(len(text), p.room())], "\n", "\n"+p.indent)
	}
	p.line.WriteString(text[:min(len(text), p.room())])
}

// print writes an argument, where a string needs no quotes.
func (p *printer) print(value goja.Value) {
	if goja.IsString(value) {
		p.write(value.String())
	} else {
		p.value(value)
	}
}

func (p *printer) value(value goja.Value) {
	switch value := value.(type) {
	case *goja.Object:
		p.object(value)
	case *goja.Symbol:
		p.write("Symbol(" + value.String() + ")")
	case goja.String:
		p.write(strconv.Quote(value.Substring(0, min(value.Length(), p.room())).String()))
	default:
		if goja.IsNumber(value) && value.ToFloat() == 0 && math.Signbit(value.ToFloat()) {
			p.write("-")
		}
		p.write(value.String())
		if goja.IsBigInt(value) {
			p.write("n")
		}
	}
}

func (p *printer) object(object *goja.Object) {
	switch object = withoutProxies(object); {
	case object == nil:
		p.write("[Revoked Proxy]")
	case slices.Contains(p.parents, object):
		p.write("[Circular]")
	case len(p.parents) == maxPrintDepth:
		p.write("[...]")
	case p.room() > 0:
		p.parents = append(p.parents, object)
		indent := p.indent
		if thrown := p.realm.Try(func() { p.contents(object) }); thrown != nil {
			p.write("[Unprintable]")
		}
		p.parents, p.indent = p.parents[:len(p.parents)-1], indent
	}
}

// withoutProxies returns the target behind any proxies, or nil if one is revoked.
func withoutProxies(object *goja.Object) *goja.Object {
	for object != nil && object.ExportType() == reflect.TypeFor[goja.Proxy]() {
		proxy, _ := object.Export().(goja.Proxy)
		object = proxy.Target()
	}
	return object
}

func (p *printer) contents(object *goja.Object) {
	switch {
	case p.isError(object):
		p.error(object)
	case p.list(object), p.converted(object):
	case p.builtIn(object):
		if object.ClassName() != "String" { // whose keys are those of its characters
			p.extraFields(object, object.Keys())
		}
	default:
		p.write(kindOf(object))
		p.fields(object, object.Keys())
	}
}

// converted writes what the object's toJSON makes of it, if that works.
func (p *printer) converted(object *goja.Object) bool {
	var result goja.Value
	thrown := p.realm.Try(func() {
		if toJSON, ok := goja.AssertFunction(object.Get("toJSON")); ok {
			var err error
			result, err = toJSON(object)
			must(err)
		}
	})
	if thrown != nil || result == nil || result == object || !isGiven(result) {
		return false
	}
	p.value(result)
	return true
}

// kindOf names the class of an object, unless it is a plain object or array.
func kindOf(object *goja.Object) string {
	name := ""
	if prototype := withoutProxies(object.Prototype()); prototype != nil {
		if found := Property(Property(prototype, "constructor"), "name"); goja.IsString(found) {
			name = found.String()
		}
	}
	if name == "" || name == "Object" || name == "Array" || name == "Iterator" {
		return tagOf(object)
	}
	return name
}

// extraFields writes the properties, if any, of an object that is not just its properties.
func (p *printer) extraFields(object *goja.Object, keys []string) {
	if len(keys) > 0 {
		p.fields(object, keys)
	}
}

func (p *printer) fields(object *goja.Object, keys []string) {
	p.write("{")
	separator := ""
	field := func(label string, key goja.Value) {
		p.write(separator + label + ":")
		p.property(object, key)
		separator = ","
	}
	for i := 0; i < len(keys) && p.room() > 0; i++ {
		field(strconv.Quote(keys[i]), p.realm.ToValue(keys[i]))
	}
	for _, symbol := range object.Symbols() {
		field("[Symbol("+symbol.String()+")]", symbol)
	}
	p.write("}")
}

// property writes the value of an own property, or says that it has an accessor.
func (p *printer) property(object *goja.Object, key goja.Value) {
	describe, ok := goja.AssertFunction(Property(p.realm.Get("Object"), "getOwnPropertyDescriptor"))
	if !ok {
		p.value(Property(object, key.String()))
		return
	}
	descriptor, err := describe(goja.Undefined(), object, key)
	must(err)
	switch get, set := Property(descriptor, "get").ToBoolean(), Property(descriptor, "set").ToBoolean(); {
	case get && set:
		p.write("[Getter/Setter]")
	case get:
		p.write("[Getter]")
	case set:
		p.write("[Setter]")
	default:
		p.value(Property(descriptor, "value"))
	}
}
