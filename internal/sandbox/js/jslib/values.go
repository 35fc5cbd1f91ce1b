package jslib

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"

	"github.com/dop251/goja"
)

// Bytes returns the bytes that a TypedArray, ArrayBuffer or DataView covers.
// They are the guest's own memory, not a copy. It may throw, as a native function does.
func Bytes(rt *goja.Runtime, value goja.Value) (data []byte, ok bool) {
	object, isObject := value.(*goja.Object)
	if !isObject || !holdsBytes(object) {
		return nil, false
	}
	// goja slices out of range when a view's buffer is detached. Such a view is empty.
	defer func() {
		thrown := recover()
		if _, detached := thrown.(runtime.Error); detached {
			data, ok = nil, true
		} else if thrown != nil {
			panic(thrown)
		}
	}()
	err := rt.ExportTo(object, &data)
	return data, err == nil
}

func holdsBytes(object *goja.Object) bool {
	exported := object.ExportType()
	if exported == reflect.TypeFor[goja.ArrayBuffer]() {
		return true
	}
	if exported != nil && exported.Kind() == reflect.Slice {
		element := exported.Elem().Kind()
		return element != reflect.Interface && element != reflect.Array // an Array or a Set; a Map
	}
	return tagOf(object) == "DataView"
}

// NewBytes returns a Uint8Array that takes over data. It throws, as a native
// function does, if the guest has broken the global Uint8Array.
func NewBytes(rt *goja.Runtime, data []byte) goja.Value {
	return realm{Runtime: rt}.construct("Uint8Array", rt.ToValue(rt.NewArrayBuffer(slices.Clip(data))))
}

func (r realm) construct(global string, args ...goja.Value) *goja.Object {
	constructor := r.Get(global)
	if constructor == nil {
		panic(r.typeError("%s is not defined", global))
	}
	object, err := r.New(constructor, args...)
	must(err)
	return object
}

// must passes on what the guest threw, or what stopped it.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

func (r realm) typeError(format string, args ...any) *goja.Object {
	return r.NewTypeError("%s", fmt.Sprintf(format, args...))
}

func (r realm) function(name string, body native) *goja.Object {
	return r.named(name, func(call goja.FunctionCall) goja.Value { return body(r, call) })
}

// named hides the Go name that goja would give a function and show in stack traces.
func (r realm) named(name string, function any) *goja.Object {
	object := r.ToValue(function).ToObject(r.Runtime)
	must(object.DefineDataProperty("name", r.ToValue(name), goja.FLAG_FALSE, goja.FLAG_TRUE, goja.FLAG_FALSE))
	return object
}

func (r realm) tag(object *goja.Object, name string) {
	must(object.DefineDataPropertySymbol(goja.SymToStringTag, r.ToValue(name), goja.FLAG_FALSE, goja.FLAG_TRUE, goja.FLAG_FALSE))
}

func tagOf(object *goja.Object) string {
	if tag := object.GetSymbol(goja.SymToStringTag); tag != nil && goja.IsString(tag) {
		return tag.String()
	}
	return ""
}

// Define adds a property to a new object. Unlike assignment it runs no setter
// that the guest put on a prototype, and "__proto__" is a name like any other.
func Define(object *goja.Object, name string, value goja.Value) {
	must(object.DefineDataProperty(name, value, goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_TRUE))
}

// Property reads from a value that may be no object, and gives undefined for what is missing.
func Property(value goja.Value, name string) goja.Value {
	if object, isObject := value.(*goja.Object); isObject {
		if found := object.Get(name); found != nil {
			return found
		}
	}
	return goja.Undefined()
}

// invoke calls a method, and gives undefined if there is none.
func invoke(this goja.Value, name string, args ...goja.Value) goja.Value {
	method, ok := goja.AssertFunction(Property(this, name))
	if !ok {
		return goja.Undefined()
	}
	result, err := method(this, args...)
	must(err)
	return result
}

func (r realm) stringArg(value goja.Value, what string) string {
	if !goja.IsString(value) {
		panic(r.typeError("invalid %s: expected a string", what))
	}
	return value.String()
}

func (r realm) bytesArg(value goja.Value) []byte {
	data, ok := Bytes(r.Runtime, value)
	if !ok {
		panic(r.typeError("invalid input: expected a TypedArray, ArrayBuffer or DataView; " +
			"new TextEncoder().encode(text) makes one from a string"))
	}
	return data
}

// asRecord returns nil for a value whose content is not its properties, such as a Map.
func asRecord(value goja.Value) *goja.Object {
	object, _ := value.(*goja.Object)
	if target := withoutProxies(object); target == nil || target.ClassName() != "Object" ||
		target.ExportType().Kind() != reflect.Map || target.GetSymbol(goja.SymIterator) != nil {
		return nil
	}
	return object
}

func isArray(value goja.Value) bool {
	object, _ := value.(*goja.Object)
	object = withoutProxies(object)
	return object != nil && object.ClassName() == "Array"
}

func isGiven(value goja.Value) bool { return !goja.IsUndefined(value) && !goja.IsNull(value) }

// text converts a value to a string as the web's APIs do.
func (r realm) text(value goja.Value) string {
	if _, isSymbol := value.(*goja.Symbol); isSymbol {
		panic(r.typeError("Cannot convert a Symbol value to a string"))
	}
	return value.String()
}

func (r realm) textOr(value goja.Value, fallback string) string {
	if goja.IsUndefined(value) {
		return fallback
	}
	return r.text(value)
}

func (r realm) require(function string, call goja.FunctionCall, arguments int) {
	if len(call.Arguments) < arguments {
		panic(r.typeError("%s is missing an argument: it needs %d", function, arguments))
	}
}
