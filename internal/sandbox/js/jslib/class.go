package jslib

import "github.com/dop251/goja"

// stateKey is the property in which an instance keeps its Go state.
var stateKey = goja.NewSymbol("state")

// state carries a Go value through JavaScript, which sees an empty object.
type state[T any] struct {
	sealed
	value *T
}

// class builds a JavaScript class whose instances each hold a *T.
type class[T any] struct {
	// Embedding it would compile a wrapper of each of goja's methods for each T.
	realm                  realm
	name                   string
	constructor, prototype *goja.Object
}

func newClass[T any](r realm, name string, create func(goja.FunctionCall) *T) class[T] {
	c := class[T]{realm: r, name: name}
	c.constructor = r.named(name, func(call goja.ConstructorCall) *goja.Object {
		attach(r, call.This, create(goja.FunctionCall{Arguments: call.Arguments}))
		return call.This
	})
	c.prototype = prototypeOf(r, c.constructor)
	r.tag(c.prototype, name)
	return c
}

func prototypeOf(r realm, constructor goja.Value) *goja.Object {
	return Property(constructor, "prototype").ToObject(r.Runtime)
}

func attach[T any](r realm, instance *goja.Object, value *T) {
	hidden := r.NewDynamicObject(&state[T]{value: value})
	must(instance.DefineDataPropertySymbol(stateKey, hidden, goja.FLAG_FALSE, goja.FLAG_FALSE, goja.FLAG_FALSE))
}

// attached returns the state of an instance, or nil if it is of another class.
func attached[T any](value goja.Value) *T {
	if instance, isObject := value.(*goja.Object); isObject {
		if hidden := instance.GetSymbol(stateKey); hidden != nil {
			if held, ok := hidden.Export().(*state[T]); ok {
				return held.value
			}
		}
	}
	return nil
}

func (c class[T]) stateOf(this goja.Value) *T {
	self := attached[T](this)
	if self == nil {
		panic(c.realm.typeError("invalid receiver: expected a %s", c.name))
	}
	return self
}

// bind returns a function that needs an instance and at least that many arguments.
func (c class[T]) bind(name string, required int, body func(*T, goja.FunctionCall) goja.Value) *goja.Object {
	return c.realm.named(name, func(call goja.FunctionCall) goja.Value {
		c.realm.require(name, call, required)
		return body(c.stateOf(call.This), call)
	})
}

func (c class[T]) method(name string, required int, body func(*T, goja.FunctionCall) goja.Value) {
	Define(c.prototype, name, c.bind(name, required, body))
}

// action adds a method that returns undefined.
func (c class[T]) action(name string, required int, body func(*T, goja.FunctionCall)) {
	c.method(name, required, func(self *T, call goja.FunctionCall) goja.Value {
		body(self, call)
		return goja.Undefined()
	})
}

// accessor adds a property, which is read-only if set is nil.
func (c class[T]) accessor(name string, get func(*T) goja.Value, set func(*T, string)) {
	getter := c.bind(name, 0, func(self *T, _ goja.FunctionCall) goja.Value { return get(self) })
	var setter goja.Value
	if set != nil {
		setter = c.bind(name, 1, func(self *T, call goja.FunctionCall) goja.Value {
			set(self, c.realm.text(call.Argument(0)))
			return goja.Undefined()
		})
	}
	must(c.prototype.DefineAccessorProperty(name, getter, setter, goja.FLAG_TRUE, goja.FLAG_TRUE))
}
