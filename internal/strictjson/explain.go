package strictjson

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"math"
	"reflect"
	"slices"
	"strings"
)

// Explain words a decoder's complaint about a value's type for someone who
// wrote JSON and knows nothing of our Go types. Any other error stays as it is.
func Explain(err error) error {
	// A wrapped one comes from an UnmarshalJSON method, which has chosen its words.
	if cause, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && errors.Unwrap(err) == nil {
		return mismatch{cause}
	}
	return err
}

type mismatch struct{ cause *json.UnmarshalTypeError }

func (m mismatch) Unwrap() error { return m.cause }

// Error says "has", as the path of an element is that of its array or map.
func (m mismatch) Error() string {
	// The path also names embedded structs, whose names alone start with a capital.
	path := strings.Join(slices.DeleteFunc(strings.Split(m.cause.Field, "."), token.IsExported), ".")
	found, wanted := "a "+m.cause.Value, nameOf(m.cause.Type)
	switch number, unfit := strings.CutPrefix(m.cause.Value, "number "); {
	case unfit:
		found, wanted = fmt.Sprintf("the number %.32s", number), wanted+rangeOf(m.cause.Type)
	case m.cause.Value == "bool":
		found = "a boolean"
	case m.cause.Value == "array", m.cause.Value == "object":
		found = "an " + m.cause.Value
	}
	return fmt.Sprintf("%s has %s where %s belongs", cmp.Or(path, "it"), found, wanted)
}

func nameOf(target reflect.Type) string {
	switch kind, zero := target.Kind(), reflect.Zero(target); {
	case kind == reflect.Pointer:
		return nameOf(target.Elem())
	case kind == reflect.String:
		return "a string"
	case kind == reflect.Bool:
		return "true or false"
	case zero.CanInt(), zero.CanUint():
		return "a whole number"
	case zero.CanFloat():
		return "a number"
	case kind == reflect.Slice && target.Elem().Kind() == reflect.Uint8:
		return "a string in base64"
	case kind == reflect.Slice, kind == reflect.Array:
		return "an array"
	}
	return "an object"
}

func rangeOf(target reflect.Type) string {
	switch zero := reflect.Zero(target); {
	case zero.CanUint():
		return fmt.Sprintf(" from 0 to %d", uint64(math.MaxUint64)>>(64-target.Bits()))
	case zero.CanInt(), zero.CanFloat():
		return fmt.Sprintf(" of at most %d bits", target.Bits())
	}
	return ""
}
