package js

import (
	"reflect"

	"github.com/dop251/goja"
)

var promiseType = reflect.TypeFor[*goja.Promise]()

// asPromise returns nil unless value is a promise. It asks for the type first,
// because exporting any other object would copy it.
func asPromise(value goja.Value) *goja.Promise {
	if object, ok := value.(*goja.Object); !ok || object.ExportType() != promiseType {
		return nil
	}
	promise, _ := value.Export().(*goja.Promise)
	return promise
}

// define adds a property to a new object. Unlike assignment it runs no setter
// that the script put on a prototype, and "__proto__" is a key like any other.
func define(object *goja.Object, key string, value goja.Value) {
	// Only a sealed object or a fixed property could refuse.
	_ = object.DefineDataProperty(key, value, goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_TRUE)
}

// property reads object[key], which goja gives as nil when it is missing.
func property(object *goja.Object, key string) goja.Value {
	if value := object.Get(key); value != nil {
		return value
	}
	return goja.Undefined()
}

func isNullish(value goja.Value) bool {
	return goja.IsUndefined(value) || goja.IsNull(value)
}
