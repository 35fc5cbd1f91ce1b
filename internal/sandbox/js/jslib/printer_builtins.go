package jslib

import (
	"encoding/hex"
	"reflect"
	"slices"
	"strconv"

	"github.com/dop251/goja"
)

// list writes object if it is an array or a typed array.
func (p *printer) list(object *goja.Object) bool {
	if !isArray(object) && (object.ExportType().Kind() != reflect.Slice || !holdsBytes(object)) {
		return false
	}
	p.write(kindOf(object) + "[")
	for i, length := int64(0), Property(object, "length").ToInteger(); i < length && p.room() > 0; i++ {
		if i > 0 {
			p.write(",")
		}
		if item := object.GetIdx(i); item != nil {
			p.value(item)
		} else {
			p.write("<empty>")
		}
	}
	p.write("]")
	if isArray(object) && p.room() > 0 { // so the array is short enough to list its keys
		p.extraFields(object, slices.DeleteFunc(object.Keys(), isIndex))
	}
	return true
}

func isIndex(key string) bool {
	index, err := strconv.ParseUint(key, 10, 32)
	return err == nil && strconv.FormatUint(index, 10) == key
}

// builtIn writes what object holds apart from its properties, and reports whether there is such a thing.
func (p *printer) builtIn(object *goja.Object) bool {
	_, isFunction := goja.AssertFunction(object)
	switch class, exported := object.ClassName(), object.ExportType(); {
	case isFunction:
		p.write("[Function " + Property(object, "name").String() + "]")
	case class == "RegExp" || class == "Date":
		p.write(object.String())
	case exported == reflect.TypeFor[*goja.Promise]():
		p.promise(object)
	case exported.Kind() == reflect.Slice /* a Map or a Set */, attached[searchParams](object) != nil:
		p.items(object)
	case holdsBytes(object):
		data, _ := Bytes(p.realm.Runtime, object)
		p.write(kindOf(object) + "<" + hex.EncodeToString(data[:min(len(data), p.room())]) + ">")
	case tagOf(object) == "WeakMap", tagOf(object) == "WeakSet":
		p.write(kindOf(object) + "<items unknown>")
	default:
		return p.boxed(object)
	}
	return true
}

func (p *printer) items(iterable *goja.Object) {
	p.write(kindOf(iterable) + "[")
	separator := ""
	p.realm.ForOf(iterable, func(item goja.Value) bool {
		p.write(separator)
		p.value(item)
		separator = ","
		return p.room() > 0
	})
	p.write("]")
}

func (p *printer) promise(object *goja.Object) {
	promise, _ := object.Export().(*goja.Promise)
	p.write(kindOf(object) + "<")
	switch promise.State() {
	case goja.PromiseStatePending:
		p.write("pending")
	case goja.PromiseStateRejected:
		p.write("rejected: ")
		fallthrough
	default:
		p.value(promise.Result())
	}
	p.write(">")
}

// boxed writes the likes of new Number(1).
func (p *printer) boxed(object *goja.Object) bool {
	if !slices.Contains([]string{"Number", "Boolean", "String"}, object.ClassName()) &&
		!slices.Contains([]string{"BigInt", "Symbol"}, tagOf(object)) {
		return false
	}
	primitive := invoke(object, "valueOf")
	p.write(kindOf(object) + "<")
	p.value(primitive)
	p.write(">")
	return true
}
