package resident

import (
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// calmMonitor lets every timed wait end a few milliseconds late. Go's monitor
// thread otherwise wakes every 20 µs between system calls, which costs as much
// as a small guest does.
func calmMonitor() {
	const slack = 4 * time.Millisecond
	// With several threads, one that looks for work would oversleep too.
	if runtime.GOMAXPROCS(0) == 1 {
		// A program that links C cannot reach all its threads, and goes without.
		_, _, _ = syscall.AllThreadsSyscall(unix.SYS_PRCTL, unix.PR_SET_TIMERSLACK, uintptr(slack), 0)
	}
}
