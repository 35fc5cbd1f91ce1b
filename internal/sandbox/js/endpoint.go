package js

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js/jslib"
)

// endpoints is mechanics:endpoint within one call. Its queries also work on nil.
type endpoints struct {
	rt   *goja.Runtime
	host guest.Host
	// errorClass is read at import, before the script can replace the global.
	errorClass goja.Value
	pending    map[uint32]pendingRequest
	// failures knows errors by identity, so a script cannot forge a reason.
	failures map[*goja.Object]failedRequest
}

type pendingRequest struct {
	resolve, reject func(any) error
	stack           []goja.StackFrame
}

type failedRequest struct {
	reason guest.Reason
	stack  []goja.StackFrame
}

func newEndpoints(rt *goja.Runtime, host guest.Host) *endpoints {
	return &endpoints{
		rt:         rt,
		host:       host,
		errorClass: jslib.Property(rt.GlobalObject(), "Error"),
		pending:    map[uint32]pendingRequest{},
		failures:   map[*goja.Object]failedRequest{},
	}
}

// call is endpoint(name, options). Bad arguments reject its promise.
func (e *endpoints) call(invocation goja.FunctionCall) goja.Value {
	promise, resolve, reject := e.rt.NewPromise()
	var request guest.Request
	if thrown := e.rt.Try(func() { request = readRequest(e.rt, e.host, invocation.Argument(0), invocation.Argument(1)) }); thrown != nil {
		if err := reject(thrown.Value()); err != nil {
			panic(err)
		}
	} else if id, err := e.host.Send(request); err != nil {
		e.rt.Interrupt(err) // a limit, which the script must not catch
	} else {
		e.pending[id] = pendingRequest{resolve: resolve, reject: reject, stack: e.rt.CaptureCallStack(maxTraceFrames, nil)}
	}
	return e.rt.ToValue(promise)
}

func (e *endpoints) waiting() bool {
	return e != nil && len(e.pending) > 0
}

// failureOf tells whether thrown is the error of a failed request.
func (e *endpoints) failureOf(thrown goja.Value) (failedRequest, bool) {
	object, ok := thrown.(*goja.Object)
	if e == nil || !ok {
		return failedRequest{}, false
	}
	failed, ok := e.failures[object]
	return failed, ok
}

// deliverReply waits for a reply, settles its promise and runs the jobs that follow.
func (e *endpoints) deliverReply() error {
	reply, err := e.host.Await()
	if err != nil {
		return err
	}
	request, ok := e.pending[reply.ID]
	if !ok {
		return guest.Errorf(guest.Panic, "the host replied to request %d, which is not under way", reply.ID)
	}
	delete(e.pending, reply.ID)
	body, err := e.responseBody(reply.Body)
	if err != nil {
		body = goja.Null()
		reply.Err = cmp.Or(reply.Err, guest.Errorf(guest.GuestError, "invalid endpoint response body: %v", err))
	}
	if reply.Err != nil {
		return e.fail(request, reply, body)
	}
	response := e.rt.NewObject()
	e.describe(response, reply, body)
	jslib.Define(response, "ok", e.rt.ToValue(reply.Status/100 == 2))
	return request.resolve(response)
}

func (e *endpoints) fail(request pendingRequest, reply guest.Reply, body goja.Value) error {
	thrown, err := e.rt.New(e.errorClass, e.rt.ToValue(reply.Err.Message))
	if err != nil {
		return err
	}
	if reply.Status != 0 {
		// A script that replaced Error before the import may have made the object read-only.
		_ = e.rt.Try(func() { e.describe(thrown, reply, body) })
	}
	e.failures[thrown] = failedRequest{reason: reply.Err.Reason, stack: request.stack}
	return request.reject(thrown)
}

// describe puts the upstream's answer on a response or on an error.
func (e *endpoints) describe(target *goja.Object, reply guest.Reply, body goja.Value) {
	headers := e.rt.NewObject()
	for _, name := range slices.Sorted(maps.Keys(reply.Headers)) {
		jslib.Define(headers, name, e.rt.ToValue(reply.Headers[name]))
	}
	cookies := reply.Cookies
	getSetCookie := func(goja.FunctionCall) goja.Value {
		values := make([]any, len(cookies))
		for i, cookie := range cookies {
			values[i] = cookie
		}
		return e.rt.NewArray(values...)
	}
	// It is not enumerable, so headers stays a record of strings. A new object takes any property.
	_ = headers.DefineDataProperty("getSetCookie", e.rt.ToValue(getSetCookie), goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_FALSE)
	jslib.Define(target, "body", body)
	jslib.Define(target, "headers", headers)
	jslib.Define(target, "status", e.rt.ToValue(reply.Status))
}

func (e *endpoints) responseBody(body guest.Body) (value goja.Value, err error) {
	switch body.Type {
	case guest.BodyJSON:
		return parseJSON(e.rt, body.Data)
	case guest.BodyText:
		return e.rt.ToValue(string(body.Data)), nil
	case guest.BodyBytes:
		if thrown := e.rt.Try(func() { value = jslib.NewBytes(e.rt, body.Data) }); thrown != nil {
			return nil, thrown
		}
		return value, nil
	}
	return goja.Null(), nil
}
