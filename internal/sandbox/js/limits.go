package js

import (
	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

// slotsPerFrame is what a call is charged against MaxStackSize, because goja
// counts frames and not values: its function, its receiver, an argument and a
// temporary.
const slotsPerFrame = 4

func maxFrames(limits guest.Limits) int {
	return min(limits.MaxRecursionDepth, limits.MaxStackSize/slotsPerFrame)
}

// exceedLoopLimit stops the script before its next instruction. No catch or
// finally block sees an interrupt.
func (c *call) exceedLoopLimit(goja.FunctionCall) goja.Value {
	c.rt.Interrupt(guest.Errorf(guest.LoopLimit,
		"Maximum loop iteration limit %d exceeded; loop less in one function or raise maxLoopIterations", c.limits.MaxLoopIterations))
	return goja.Undefined()
}

// limitError returns the limit that err stands for, or nil. It does not unwrap
// err, because unwrapping a goja.Exception can run the script's code.
func (c *call) limitError(err error) *guest.Error {
	switch stopped := any(err).(type) {
	case *goja.InterruptedError:
		limit := guest.AsError(stopped.Unwrap())
		return guest.Errorf(limit.Reason, "%s%s", limit.Message, c.trace(stopped.Stack()))
	case *goja.StackOverflowError:
		if maxFrames(c.limits) < c.limits.MaxRecursionDepth {
			return guest.Errorf(guest.StackLimit, "Maximum stack size %d exceeded (%d nested calls); recurse less or raise maxStackSize%s",
				c.limits.MaxStackSize, maxFrames(c.limits), c.trace(stopped.Stack()))
		}
		return guest.Errorf(guest.StackLimit, "Maximum recursion depth %d exceeded; recurse less or raise maxRecursionDepth%s",
			c.limits.MaxRecursionDepth, c.trace(stopped.Stack()))
	}
	return nil
}
