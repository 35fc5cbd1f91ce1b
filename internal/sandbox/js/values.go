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

func isNullish(value goja.Value) bool {
	return goja.IsUndefined(value) || goja.IsNull(value)
}
