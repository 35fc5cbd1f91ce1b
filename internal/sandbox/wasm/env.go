package wasm

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/tetratelabs/wazero/api"

	"davit.dev/davit/internal/sandbox/guest"
)

// envModule holds what AssemblyScript's standard library imports.
const envModule = "env"

// maxTimers bounds the labels of console.time, which live outside the guest's memory.
const maxTimers = 100

func envFunctions() map[string]hostFunction {
	return map[string]hostFunction{
		"abort": {signature{params: types{i32, i32, i32, i32}}, abort},
		"trace": {signature{params: types{i32, i32, f64, f64, f64, f64, f64}}, trace},

		// The guest's generator mixes the seed's bits; it must not be zero.
		"seed":     number(func(*call) float64 { return 1 + rand.Float64() }),
		"Date.now": number(func(*call) float64 { return float64(time.Now().UnixMilli()) }),
		"performance.now": number(func(c *call) float64 {
			if c.began.IsZero() {
				c.began = time.Now()
			}
			return millisecondsSince(c.began)
		}),

		"console.debug":   logAt(guest.LevelDebug),
		"console.log":     logAt(guest.LevelInfo),
		"console.info":    logAt(guest.LevelInfo),
		"console.warn":    logAt(guest.LevelWarn),
		"console.error":   logAt(guest.LevelError),
		"console.assert":  {signature{params: types{i32, i32}}, consoleAssert},
		"console.time":    withText((*call).startTimer),
		"console.timeLog": withText((*call).logTimer),
		"console.timeEnd": withText(func(c *call, label string) {
			c.logTimer(label)
			delete(c.timers, label)
		}),
	}
}

func number(get func(*call) float64) hostFunction {
	return hostFunction{signature{results: types{f64}}, func(c *call, stack []uint64) error {
		stack[0] = api.EncodeF64(get(c))
		return nil
	}}
}

func withText(use func(c *call, text string)) hostFunction {
	return hostFunction{signature{params: types{i32}}, func(c *call, stack []uint64) error {
		text, err := c.readText("the text given to console", uint32(stack[0]))
		if err == nil {
			use(c, text)
		}
		return err
	}}
}

func logAt(level guest.Level) hostFunction {
	return withText(func(c *call, text string) { c.host.Log(level, text) })
}

// abort is where throw and a failed assert end.
func abort(c *call, stack []uint64) error {
	line, column := uint32(stack[2]), uint32(stack[3])
	message, messageErr := c.readText("the message of abort", uint32(stack[0]))
	file, fileErr := c.readText("the file name of abort", uint32(stack[1]))
	switch {
	// asc adds the check of its shadow stack after laying out memory, so that
	// abort points at strings that were never written, and at no place.
	case line == 1 && column == 1 && uint32(stack[1]) != 0 && !strings.HasSuffix(file, ".ts"):
		return stackOverflow()
	case messageErr != nil || fileErr != nil:
		return cmp.Or(messageErr, fileErr)
	case message == "Allocation too large" && strings.HasPrefix(file, "~lib/rt/"):
		return c.limits.OutOfMemory()
	}
	return guest.Errorf(guest.GuestError, "abort: %s at %s:%d:%d",
		excerpt(cmp.Or(message, "assertion failed")), excerpt(cmp.Or(file, "unknown")), line, column)
}

func trace(c *call, stack []uint64) error {
	line, err := c.readText("the message of trace", uint32(stack[0]))
	if err != nil {
		return err
	}
	words, values := []string{line}, stack[2:]
	for _, value := range values[:min(uint32(stack[1]), uint32(len(values)))] {
		words = append(words, strconv.FormatFloat(api.DecodeF64(value), 'g', -1, 64))
	}
	c.host.Log(guest.LevelDebug, strings.Join(words, " "))
	return nil
}

func consoleAssert(c *call, stack []uint64) error {
	if uint32(stack[0]) != 0 {
		return nil
	}
	message, err := c.readText("the message of console.assert", uint32(stack[1]))
	if err == nil {
		c.host.Log(guest.LevelError, "Assertion failed: "+message)
	}
	return err
}

func (c *call) startTimer(label string) {
	if c.timers == nil {
		c.timers = map[string]time.Time{}
	}
	if _, running := c.timers[label]; !running && len(c.timers) < maxTimers {
		c.timers[label] = time.Now()
	}
}

func (c *call) logTimer(label string) {
	started, running := c.timers[label]
	if !running {
		c.host.Log(guest.LevelWarn, fmt.Sprintf("no timer has the label %q", label))
		return
	}
	c.host.Log(guest.LevelInfo, fmt.Sprintf("%s: %.3fms", label, millisecondsSince(started)))
}

func millisecondsSince(start time.Time) float64 { return time.Since(start).Seconds() * 1000 }
