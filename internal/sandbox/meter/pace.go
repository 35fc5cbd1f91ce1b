package meter

import (
	"os"
	"runtime/debug"
	"strings"
)

// Go keeps a tenth more memory than the last collection left in use, and gives
// the rest back. Under Setting that is nearly all of a small heap, which the
// next calls would fault in again, at half the cost of an echo. A ballast that
// is never touched takes no memory, and makes that tenth cover a small heap.
const ballastBytes = 96 << 20

// minGarbage is how much a small heap may grow between two collections.
const minGarbage = 7 << 20

var ballast []byte //nolint:unused // It is there to be kept.

// init runs before the first collection, so the ballast gets pages that need no zeroing.
func init() {
	if !strings.Contains(os.Getenv("GODEBUG"), Setting) || len(os.Args) != 1 {
		return
	}
	const firstGoal = 4 << 20 // at 100%
	debug.SetGCPercent(100 * (ballastBytes + minGarbage) / firstGoal)
	ballast = make([]byte, 256<<10) // covers what earlier allocations have used
	ballast = make([]byte, ballastBytes)
	arm()
}

// gcPercent lets the heap triple between collections, as if it had no ballast.
func gcPercent(live int64) int {
	return int(100 * max(minGarbage, 2*(live-ballastBytes)) / live)
}
