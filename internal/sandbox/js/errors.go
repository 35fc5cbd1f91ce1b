package js

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dop251/goja"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/parser"

	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/sandbox/guest"
)

// NoDefaultFunction is the message for a module that gives nothing to call.
const NoDefaultFunction = "Default export is not a function; write: export default function (arg) { ... }"

const (
	maxTraceFrames      = 8
	maxDescriptionBytes = 3 << 10 // leaves room for the trace in what a worker may report
	// unnamedDefault is the name that the build gives a default export that has none.
	unnamedDefault = "main_default"
)

// BuildError places an error of goja's parser or compiler in the user's source.
func (a Artifact) BuildError(err error) *guest.BuildError {
	script := file.NewFile(scriptName, a.Script, 1)
	message, offset := err.Error(), 0
	if list, ok := errors.AsType[parser.ErrorList](err); ok {
		// The later ones follow from the first.
		message, offset = list[0].Message, list[0].Offset
	} else if syntax, ok := errors.AsType[*goja.CompilerSyntaxError](err); ok {
		message, offset = syntax.Message, syntax.Offset
	} else if reference, ok := errors.AsType[*goja.CompilerReferenceError](err); ok {
		message, offset = reference.Message, reference.Offset
	}
	attach(script, a.SourceMap)
	diagnostic := guest.Diagnostic{File: a.File, Message: message}
	if at := script.Position(offset); inUserSource(at) {
		diagnostic.Line, diagnostic.Column = at.Line, at.Column
	}
	return &guest.BuildError{Diagnostics: []guest.Diagnostic{diagnostic}}
}

func inUserSource(at file.Position) bool {
	return !strings.HasPrefix(at.Filename, InternalSource)
}

// failure turns an error from goja or from the host into the call's outcome.
func (c *call) failure(err error) *guest.Error {
	if limit := c.limitError(err); limit != nil {
		return limit
	}
	if exception, ok := errors.AsType[*goja.Exception](err); ok {
		return c.uncaught("", exception)
	}
	return guest.AsError(err)
}

// rejection is the outcome of a call that a promise's rejection ends.
func (c *call) rejection(prefix string, reason goja.Value) *guest.Error {
	return c.uncaught(prefix, c.throw(reason))
}

func (c *call) uncaught(prefix string, exception *goja.Exception) *guest.Error {
	reason, stack := guest.GuestError, exception.Stack()
	if failed, ok := c.endpoints.failureOf(exception.Value()); ok {
		reason, stack = failed.reason, failed.stack
	}
	causes := c.describeCauses(exception.Value())
	room := max(maxDescriptionBytes-len(causes), maxCauseBytes)
	return guest.Errorf(reason, "%s%s%s%s", prefix, c.describe(exception.Value(), room), c.trace(stack), causes)
}

// describe puts a thrown value into words, even one that resists.
func (c *call) describe(thrown goja.Value, maxBytes int) string {
	text := "a value that cannot be shown was thrown"
	_ = c.rt.Try(func() { // if it throws again, the default stands
		if object, ok := thrown.(*goja.Object); ok && object.ClassName() != "Error" {
			if encoded, err := object.MarshalJSON(); err == nil && len(encoded) > len("null") {
				text = string(encoded)
				return
			}
		}
		text = thrown.String()
	})
	return clip.Text(text, maxBytes)
}

// trace lists the innermost frames that are in the user's source, a line each.
func (p *program) trace(stack []goja.StackFrame) string {
	return p.traceUpTo(maxTraceFrames, stack)
}

func (p *program) traceUpTo(maxFrames int, stack []goja.StackFrame) string {
	p.attachSourceMap()
	var lines []string
	for _, frame := range stack {
		at := frame.Position()
		if frame.SrcName() != scriptName || !inUserSource(at) {
			continue
		}
		place := fmt.Sprintf("%s:%d:%d", p.file, at.Line, at.Column)
		if name := frame.FuncName(); name != "<anonymous>" && name != unnamedDefault {
			place = fmt.Sprintf("%.100s (%s)", name, place)
		}
		line := "\n    at " + place
		if len(lines) > 0 && lines[len(lines)-1] == line {
			continue // recursion
		}
		if lines = append(lines, line); len(lines) == maxFrames {
			break
		}
	}
	return strings.Join(lines, "")
}
