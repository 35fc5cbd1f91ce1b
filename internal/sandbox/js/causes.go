package js

import (
	"slices"

	"github.com/dop251/goja"
)

const (
	maxCauses      = 4
	maxCauseBytes  = 300
	maxCauseFrames = 3
)

// cause is a value that an error holds to say what led to it.
type cause struct {
	label string
	value goja.Value
}

// describeCauses tells what led to a thrown error, nearest first, each with its own place.
func (c *call) describeCauses(thrown goja.Value) (text string) {
	told := []goja.Value{thrown}
	for pending := c.causesOf(thrown); len(pending) > 0; pending = pending[1:] {
		next := pending[0]
		if slices.ContainsFunc(told, next.value.SameAs) {
			continue
		}
		if len(told) > maxCauses {
			return text + "\n..."
		}
		told = append(told, next.value)
		text += "\n" + next.label + ": " + c.describe(next.value, maxCauseBytes) + c.traceUpTo(maxCauseFrames, c.stackOf(next.value))
		pending = append(pending, c.causesOf(next.value)...)
	}
	return text
}

func (c *call) causesOf(thrown goja.Value) (causes []cause) {
	object, ok := thrown.(*goja.Object)
	if !ok || object.ClassName() != "Error" {
		return nil
	}
	add := func(label string, value goja.Value) {
		if value != nil && !goja.IsUndefined(value) {
			causes = append(causes, cause{label, value})
		}
	}
	_ = c.rt.Try(func() { // a getter that throws ends the list
		add("Caused by", object.Get("cause"))
		if suppressed := object.Get("suppressed"); suppressed != nil {
			add("Caused by", object.Get("error"))
			add("Suppressed", suppressed)
		}
		if errors, ok := object.Get("errors").(*goja.Object); ok && errors.ClassName() == "Array" {
			for i := range int64(maxCauses + 1) {
				add("Caused by", errors.GetIdx(i))
			}
		}
	})
	return causes
}

// stackOf returns where an error was made, and nothing for another value.
func (c *call) stackOf(value goja.Value) []goja.StackFrame {
	if failed, ok := c.endpoints.failureOf(value); ok {
		return failed.stack
	}
	if object, ok := value.(*goja.Object); !ok || object.ClassName() != "Error" {
		return nil
	}
	return c.throw(value).Stack()
}

// throw is the only way to read the frames that an Error recorded.
func (c *call) throw(value goja.Value) *goja.Exception {
	return c.rt.Try(func() { panic(value) })
}
