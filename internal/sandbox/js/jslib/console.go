package jslib

import (
	"fmt"
	"strings"
	"time"

	"github.com/dop251/goja"

	"davit.dev/davit/internal/sandbox/guest"
)

// maxGroupDepth bounds the indentation of a line, however many groups are open.
const maxGroupDepth = 16

// console is the state behind the console object.
type console struct {
	sealed
	realm  realm
	built  []goja.Value // by their place in consoleMethods
	groups int
	counts map[string]int
	timers map[string]time.Time
}

// consoleMethods are those of the Console Standard.
var consoleMethods = [...]struct {
	name string
	body func(*console, goja.FunctionCall)
}{
	{"debug", func(c *console, call goja.FunctionCall) { c.log(guest.LevelDebug, call.Arguments...) }},
	{"log", (*console).info},
	{"info", (*console).info},
	{"warn", func(c *console, call goja.FunctionCall) { c.log(guest.LevelWarn, call.Arguments...) }},
	{"error", func(c *console, call goja.FunctionCall) { c.log(guest.LevelError, call.Arguments...) }},
	{"trace", (*console).trace},
	{"assert", (*console).assert},
	{"dir", (*console).dir},
	{"dirxml", (*console).info},
	{"table", (*console).dir},
	{"group", (*console).group},
	{"groupCollapsed", (*console).group},
	{"groupEnd", func(c *console, _ goja.FunctionCall) { c.groups = max(c.groups-1, 0) }},
	{"count", (*console).count},
	{"countReset", func(c *console, call goja.FunctionCall) { delete(c.counts, c.label(call)) }},
	{"time", (*console).time},
	{"timeLog", (*console).timeLog},
	{"timeEnd", (*console).timeEnd},
	{"clear", func(*console, goja.FunctionCall) {}},
}

// loggingMethods is how many of consoleMethods are in everyday use.
const loggingMethods = 6

// console leaves the rarer methods to the prototype, which builds each on first use.
func (r realm) console() *goja.Object {
	state := &console{realm: r, built: make([]goja.Value, len(consoleMethods))}
	object := r.CreateObject(r.NewDynamicObject(state))
	for _, method := range consoleMethods[:loggingMethods] {
		Define(object, method.name, state.Get(method.name))
	}
	return object
}

func (c *console) Keys() []string {
	var names []string
	for _, method := range consoleMethods {
		names = append(names, method.name)
	}
	return names
}

func (c *console) Has(name string) bool { return c.Get(name) != nil }

func (c *console) Get(name string) goja.Value {
	for i, method := range consoleMethods {
		if method.name != name {
			continue
		}
		if c.built[i] == nil {
			c.built[i] = c.realm.named(name, func(call goja.FunctionCall) goja.Value {
				method.body(c, call)
				return goja.Undefined()
			})
		}
		return c.built[i]
	}
	return nil
}

func consoleMethod(r realm, name string) goja.Value {
	return Property(r.builtInGlobal("console"), name)
}

func (c *console) write(level guest.Level, text string) {
	if c.groups > 0 {
		indent := strings.Repeat("  ", min(c.groups, maxGroupDepth))
		text = indent + strings.ReplaceAll(text, "\n", "\n"+indent)
	}
	c.realm.host.Log(level, text)
}

func (c *console) log(level guest.Level, args ...goja.Value) { c.write(level, c.realm.format(args)) }

func (c *console) info(call goja.FunctionCall) { c.log(guest.LevelInfo, call.Arguments...) }

func (c *console) dir(call goja.FunctionCall) { c.log(guest.LevelInfo, call.Argument(0)) }

func (c *console) trace(call goja.FunctionCall) {
	c.write(guest.LevelDebug, c.headed("Trace", call.Arguments)+c.realm.host.Trace(c.realm.CaptureCallStack(0, nil)))
}

func (c *console) assert(call goja.FunctionCall) {
	if !call.Argument(0).ToBoolean() {
		c.write(guest.LevelError, c.headed("Assertion failed", argumentsAfterFirst(call)))
	}
}

func (c *console) headed(heading string, args []goja.Value) string {
	if len(args) == 0 {
		return heading
	}
	return heading + ": " + c.realm.format(args)
}

func argumentsAfterFirst(call goja.FunctionCall) []goja.Value {
	return call.Arguments[min(len(call.Arguments), 1):]
}

func (c *console) group(call goja.FunctionCall) {
	if len(call.Arguments) > 0 {
		c.info(call)
	}
	c.groups++
}

func (c *console) label(call goja.FunctionCall) string {
	return c.realm.textOr(call.Argument(0), "default")
}

func (c *console) count(call goja.FunctionCall) {
	if c.counts == nil {
		c.counts = map[string]int{}
	}
	label := c.label(call)
	c.counts[label]++
	c.log(guest.LevelInfo, c.realm.ToValue(fmt.Sprintf("%s: %d", label, c.counts[label])))
}

func (c *console) time(call goja.FunctionCall) {
	if c.timers == nil {
		c.timers = map[string]time.Time{}
	}
	label := c.label(call)
	if _, running := c.timers[label]; running {
		c.write(guest.LevelWarn, fmt.Sprintf("The timer %.100q is already running", label))
		return
	}
	c.timers[label] = time.Now()
}

func (c *console) timeLog(call goja.FunctionCall) {
	label := c.label(call)
	start, running := c.timers[label]
	if !running {
		c.write(guest.LevelWarn, fmt.Sprintf("There is no timer %.100q; start it with console.time", label))
		return
	}
	elapsed := fmt.Sprintf("%s: %dms", label, time.Since(start).Milliseconds())
	c.log(guest.LevelInfo, append([]goja.Value{c.realm.ToValue("%s"), c.realm.ToValue(elapsed)}, argumentsAfterFirst(call)...)...)
}

func (c *console) timeEnd(call goja.FunctionCall) {
	c.timeLog(goja.FunctionCall{Arguments: []goja.Value{call.Argument(0)}})
	delete(c.timers, c.label(call))
}
