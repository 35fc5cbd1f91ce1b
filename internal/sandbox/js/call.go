package js

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/dop251/goja"
	"github.com/dop251/goja/parser"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js/jslib"
)

// call is one run of a program, with the realm that it alone uses.
type call struct {
	*program
	rt     *goja.Runtime
	limits guest.Limits
	host   guest.Host

	modules   map[string]*goja.Object
	endpoints *endpoints // nil until the script imports mechanics:endpoint

	// unhandled numbers the rejected promises that have no handler yet.
	unhandled  map[*goja.Promise]int
	rejections int
}

var noSourceMaps = []parser.Option{parser.WithDisableSourceMaps}

// Run evaluates the module in a fresh realm and calls its default export.
func (p *program) Run(ctx context.Context, input []byte, limits guest.Limits, host guest.Host) (output []byte, err error) {
	c := &call{program: p, rt: goja.New(), limits: limits, host: host}
	c.rt.SetParserOptions(noSourceMaps...) // for eval and Function
	c.rt.SetPromiseRejectionTracker(c.trackRejection)
	jslib.Install(c.rt, c)

	stop := context.AfterFunc(ctx, func() { c.rt.Interrupt(limits.Ended(ctx)) })
	defer stop()
	// Reading a result or an error can run the script's getters, and there
	// goja raises a limit as a panic.
	defer func() {
		if raised := recover(); raised != nil {
			cause, _ := raised.(error)
			limit := c.limitError(cause)
			if limit == nil {
				panic(raised)
			}
			output, err = nil, limit
		}
	}()
	return c.run(input)
}

func (c *call) run(input []byte) ([]byte, error) {
	argument := goja.Null()
	if len(input) > 0 {
		var err error
		if argument, err = parseJSON(c.rt, input); err != nil {
			return nil, guest.Errorf(guest.InvalidInput, "input is not JSON: %v", err)
		}
	}
	main, err := c.evaluateModule()
	if err != nil {
		return nil, err
	}
	result, err := main(goja.Undefined(), argument)
	if err == nil {
		result, err = c.adoptThenable(result)
	}
	if err = c.drain(err); err != nil {
		return nil, err
	}
	if result, err = c.settled(result, "Default export"); err != nil {
		return nil, err
	}
	if err := c.unhandledRejection(); err != nil {
		return nil, err
	}
	return c.encodeResult(result)
}

// evaluateModule runs the module's top level and returns its default export.
func (c *call) evaluateModule() (goja.Callable, error) {
	support, err := installPolyfills(c.rt, c.polyfills)
	if err != nil {
		return nil, c.failure(err)
	}
	c.rt.SetMaxCallStackSize(maxFrames(c.limits)) // the polyfills' set-up does not count
	function, err := c.rt.RunProgram(c.compiled)
	if err != nil {
		return nil, c.failure(err)
	}
	var arguments []goja.Value
	if c.imports {
		arguments = append(arguments, c.rt.ToValue(c.importModule))
	}
	if c.loops {
		arguments = append(arguments, c.rt.ToValue(loopBudget(c.limits.MaxLoopIterations)), c.rt.ToValue(c.exceedLoopLimit))
	}
	module, _ := goja.AssertFunction(function)
	exported, err := module(goja.Undefined(), append(arguments, support...)...)
	if err != nil {
		return nil, c.drain(err)
	}
	if c.async {
		for evaluation := asPromise(exported); evaluation.State() == goja.PromiseStatePending && c.endpoints.waiting(); {
			if err := c.endpoints.deliverReply(); err != nil {
				return nil, c.failure(err)
			}
		}
		if exported, err = c.settled(exported, "Module evaluation"); err != nil {
			return nil, err
		}
	}
	main, ok := goja.AssertFunction(exported)
	if !ok {
		return nil, guest.Errorf(guest.GuestError, "%s", NoDefaultFunction)
	}
	return main, nil
}

// adoptThenable has the effect of Promise.resolve(result), and makes no promise for plain data.
func (c *call) adoptThenable(result goja.Value) (goja.Value, error) {
	object, ok := result.(*goja.Object)
	if !ok || asPromise(object) != nil {
		return result, nil
	}
	var then goja.Value
	if thrown := c.rt.Try(func() { then = object.Get("then") }); thrown != nil {
		return nil, thrown
	}
	if then == nil {
		return result, nil
	}
	promise, resolve, _ := c.rt.NewPromise()
	return c.rt.ToValue(promise), resolve(result)
}

// drain finishes the outbound calls that are under way, awaited or not, and
// then reports thrown, if the script threw. A limit ends the call at once.
func (c *call) drain(thrown error) error {
	if limit := c.limitError(thrown); limit != nil {
		return limit
	}
	for c.endpoints.waiting() {
		if err := c.endpoints.deliverReply(); err != nil {
			return c.failure(err)
		}
	}
	if thrown != nil {
		return c.failure(thrown)
	}
	return nil
}

// settled returns value, or its outcome if it is a promise.
func (c *call) settled(value goja.Value, what string) (goja.Value, error) {
	promise := asPromise(value)
	if promise == nil {
		return value, nil
	}
	switch promise.State() {
	case goja.PromiseStateFulfilled:
		return promise.Result(), nil
	case goja.PromiseStateRejected:
		return nil, c.rejection("", promise.Result())
	}
	// A lost rejection is the likelier cause, and has a place to show.
	if err := c.unhandledRejection(); err != nil {
		return nil, guest.Errorf(err.Reason, "%s promise did not settle. %s", what, err.Message)
	}
	return nil, guest.Errorf(guest.GuestError, "%s promise did not settle: nothing is left that could resolve or reject it", what)
}

func (c *call) trackRejection(promise *goja.Promise, operation goja.PromiseRejectionOperation) {
	if operation == goja.PromiseRejectionHandle {
		delete(c.unhandled, promise)
		return
	}
	if c.unhandled == nil {
		c.unhandled = map[*goja.Promise]int{}
	}
	c.rejections++
	c.unhandled[promise] = c.rejections
}

// unhandledRejection reports the earliest rejection that nothing has handled.
func (c *call) unhandledRejection() *guest.Error {
	if len(c.unhandled) == 0 {
		return nil
	}
	first := slices.MinFunc(slices.Collect(maps.Keys(c.unhandled)), func(a, b *goja.Promise) int {
		return c.unhandled[a] - c.unhandled[b]
	})
	return c.rejection("Unhandled promise rejection: ", first.Result())
}

func (c *call) encodeResult(result goja.Value) ([]byte, error) {
	output, err := stringify(c.rt, result)
	if exception, ok := errors.AsType[*goja.Exception](err); ok {
		return nil, guest.Errorf(guest.InvalidOutput, "result cannot be converted to JSON: %s%s",
			c.describe(exception.Value(), maxDescriptionBytes), c.trace(exception.Stack()))
	}
	if len(output) > c.limits.MaxOutputBytes {
		return nil, c.limits.OutputTooLarge()
	}
	return output, err
}
