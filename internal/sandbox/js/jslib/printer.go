package jslib

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

const maxPrintDepth = 16

// printer writes values for a log line. Plain data comes out as JSON, and what
// JSON would lose or refuse (undefined, errors, maps, cycles) is still shown.
type printer struct {
	realm   realm
	line    strings.Builder
	parents []*goja.Object
}

// room ends just past what a call may log, so the host sees that the line was too long.
func (p *printer) room() int { return guest.MaxLogBytes + 1 - p.line.Len() }

func (p *printer) write(text string) { p.line.WriteString(text[:min(len(text), p.room())]) }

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
		p.write(value.String())
		if goja.IsBigInt(value) {
			p.write("n")
		}
	}
}

func (p *printer) object(object *goja.Object) {
	if slices.Contains(p.parents, object) {
		p.write("[Circular]")
		return
	}
	if len(p.parents) == maxPrintDepth {
		p.write("[...]")
		return
	}
	p.parents = append(p.parents, object)
	defer func() { p.parents = p.parents[:len(p.parents)-1] }()

	_, isFunction := goja.AssertFunction(object)
	toJSON, hasJSON := goja.AssertFunction(object.Get("toJSON"))
	_, iterable := goja.AssertFunction(object.GetSymbol(goja.SymIterator))
	// Printing must not use up an iterator.
	_, isIterator := goja.AssertFunction(object.Get("next"))
	switch class := object.ClassName(); {
	case isFunction:
		p.write("[Function " + Property(object, "name").String() + "]")
	case class == "Error" || class == "RegExp":
		p.write(object.String())
	case hasJSON:
		converted, err := toJSON(object)
		must(err)
		p.value(converted)
	case iterable && !isIterator:
		p.items(object)
	default:
		p.fields(object)
	}
}

func (p *printer) items(iterable *goja.Object) {
	p.write(tagOf(iterable) + "[")
	separator := ""
	p.realm.ForOf(iterable, func(item goja.Value) bool {
		p.write(separator)
		p.value(item)
		separator = ","
		return p.room() > 0
	})
	p.write("]")
}

func (p *printer) fields(object *goja.Object) {
	p.write(tagOf(object) + "{")
	separator := ""
	for _, key := range object.Keys() {
		if p.room() == 0 {
			break
		}
		p.write(separator + strconv.Quote(key) + ":")
		p.value(Property(object, key))
		separator = ","
	}
	p.write("}")
}
