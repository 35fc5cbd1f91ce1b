// Package meter keeps a child process within its memory limit from the inside,
// where garbage can be told from what is held.
//
// It relies on [Setting], under which the allocation that fills the heap waits
// for a whole collection. The meter runs next, before the new memory is touched.
// It ends the process if too much is left, and else gives back what was freed.
// In any other process, it only counts.
package meter

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// Setting belongs in the GODEBUG of a metered process. With one thread, a
// collection that runs beside the program would gain nothing anyway.
const Setting = "gcstoptheworld=2"

// mapStep is how much may be mapped before Go's limit is lowered to match.
const mapStep = 4 << 20

// state is never locked across an allocation, which could start a collection.
var state struct {
	sync.Mutex
	limit   int64 // zero until SetLimit
	base    int64 // what the runtime used before that
	mapped  int64 // in use outside Go's heap
	granted int64 // all that was ever taken there
	goLimit int64
	percent int

	last   usage // at the last collection
	futile int
}

// SetLimit bounds how much more the process may use than at the first call.
func SetLimit(bytes int64) {
	if state.limit == 0 {
		base := measure().inUse()
		state.Lock()
		state.base = base
		state.Unlock()
	}
	state.Lock()
	lower := bytes < state.limit
	state.limit = bytes
	state.Unlock()
	tellRuntime()
	if lower && !fits(0) {
		debug.FreeOSMemory()
	}
}

// Map asks for memory outside Go's heap, and reports whether the limit has room.
func Map(bytes int64) bool {
	if state.limit > 0 && (state.mapped+bytes)/mapStep != state.mapped/mapStep && !fits(bytes) {
		debug.FreeOSMemory()
		if Held()+state.mapped+bytes > Ceiling() {
			return false
		}
	}
	Reuse(bytes)
	Unmap(-bytes)
	return true
}

// Reuse counts mapped memory as allocated again.
func Reuse(bytes int64) {
	state.Lock()
	defer state.Unlock()
	state.granted += bytes
}

// Unmap gives back what Map granted.
func Unmap(bytes int64) {
	state.Lock()
	state.mapped -= bytes
	state.Unlock()
	tellRuntime()
}

// Mapped returns how much is in use outside Go's heap.
func Mapped() int64 {
	state.Lock()
	defer state.Unlock()
	return state.mapped
}

// Allocated returns how much the process has ever allocated or mapped.
func Allocated() int64 {
	allocated := measureOne(allocatedSample)
	state.Lock()
	defer state.Unlock()
	return allocated + state.granted
}

// Held returns how much of Go's memory the last collection left.
func Held() int64 {
	state.Lock()
	defer state.Unlock()
	return max(0, state.last.held()-state.base)
}

// Ceiling returns how much may be held and mapped.
func Ceiling() int64 {
	return ceiling(state.limit)
}

// Collect brings Held up to date.
func Collect() {
	runtime.GC()
	Settle()
}

// Settle judges the last collection, if the scheduler has not let the meter do
// so yet. Call it before a result leaves the process.
func Settle() {
	collections := measureOne(collectionsSample)
	state.Lock()
	due := state.limit > 0 && collections != state.last.collections
	state.Unlock()
	if due {
		judge()
	}
}

// fits reports whether that much more can be mapped with nothing given back.
func fits(bytes int64) bool {
	return measure().retained()-state.base+state.mapped+bytes <= Ceiling()
}

func tellRuntime() {
	state.Lock()
	// Go keeps 3% of its limit free, and the ballast should not add to that.
	goLimit := state.base + ballastBytes*3/100 + max(0, state.limit-state.mapped/mapStep*mapStep)
	changed := state.limit > 0 && goLimit != state.goLimit
	state.goLimit = goLimit
	state.Unlock()
	if changed {
		debug.SetMemoryLimit(goLimit)
	}
}

// arm has the next collection judged. A finalizer would not do: its first run allocates.
func arm() {
	runtime.AddCleanup(new(*byte), func(struct{}) {
		judge()
		arm()
	}, struct{}{})
}
