package meter

import (
	"bytes"
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

const (
	// A collection is futile if the program could allocate only this much since
	// the one before. After maxFutile in a row it would do nothing but collect.
	futileBytes = 256 << 10
	maxFutile   = 8
)

// ceiling leaves room below a limit for garbage, and for the 3% of it that Go
// keeps free. Any closer, collections would follow each other without a pause.
func ceiling(limit int64) int64 {
	return limit - max(min(8<<20, limit/4), limit/24)
}

// bounds is a limit and its ceiling in the terms of a usage.
type bounds struct{ limit, ceiling int64 }

// exceeded decides on a collection. It is given how many futile ones came in a
// row before it, and returns that count anew.
func (b bounds) exceeded(now, before usage, futile int) (bool, int) {
	// Go never moves objects, so a few can keep many spans from being freed.
	if now.inUse() > b.ceiling && now.allocated-before.allocated < futileBytes {
		futile++
	} else {
		futile = 0
	}
	return now.held() > b.ceiling || now.held()+now.unused > b.limit || futile >= maxFutile, futile
}

var (
	// nudge is an allocation large enough to need a span of its own.
	nudge     atomic.Pointer[[40 << 10]byte]
	releasing atomic.Bool
)

// judge allocates nothing before it has decided: with the heap full, that would
// start another collection, and let the program run on meanwhile.
func judge() {
	now := measure()
	state.Lock()
	if now.collections == state.last.collections {
		state.Unlock()
		return
	}
	offset := state.base - state.mapped
	b := bounds{limit: offset + state.limit, ceiling: offset + ceiling(state.limit)}
	var exceeded bool
	exceeded, state.futile = b.exceeded(now, state.last, state.futile)
	limited, percent := state.limit > 0, gcPercent(now.live)
	repace := percent != state.percent
	state.last, state.percent = now, percent
	state.Unlock()
	if limited && exceeded {
		exit()
	}
	if repace {
		debug.SetGCPercent(percent)
	}
	if limited && now.retained() > b.limit {
		release(b.limit)
	}
}

// release gives free memory back to the system.
func release(limit int64) {
	// Past its limit, Go does so as it allocates a span, unless it finds that
	// collecting has taken too much time. The sure way lets the program run first.
	nudge.Store(new([40 << 10]byte))
	if measure().retained() > limit+2*mapStep && releasing.CompareAndSwap(false, true) {
		go func() {
			defer releasing.Store(false)
			debug.FreeOSMemory()
		}()
	}
}

// stacks costs nothing until it is written to.
var stacks [4 << 20]byte

// exit ends the process as the runtime does when it is out of memory. The
// stacks of what was running let the parent see what the memory was for.
func exit() {
	_, _ = os.Stderr.WriteString("out of memory\n")
	for rest := stacks[:runtime.Stack(stacks[:], true)]; len(rest) > 0; {
		var stack []byte
		stack, rest, _ = bytes.Cut(rest, []byte("\n\n"))
		if bytes.Contains(stack, []byte("[runnable")) {
			_, _ = os.Stderr.Write(stack)
		}
	}
	os.Exit(2)
}
