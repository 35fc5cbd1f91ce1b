// Package resident trims what Go's runtime and the program's size cost a runner
// or a worker. It changes the whole process, so no library calls it.
package resident

import (
	"runtime"
	"runtime/debug"
)

// TuneForCalls suits the runtime to many short calls that leave only garbage.
func TuneForCalls() {
	debug.SetGCPercent(200)
	TuneWorker()
}

// TuneWorker is the part of TuneForCalls for a process that paces its own collections.
func TuneWorker() {
	runtime.MemProfileRate = 0 // nothing reads the profile
	calmMonitor()
}
