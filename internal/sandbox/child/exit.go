package child

import (
	"os"
	"strings"
	"syscall"
)

// Cause is the kind of a child's end.
type Cause int

// The causes.
const (
	Crashed Cause = iota
	Killed
	OutOfMemory
	OutOfStack
)

// Exit is how a child ended.
type Exit struct {
	Cause Cause
	// Detail is one line for people.
	Detail string
}

// Past RLIMIT_DATA the runtime names the shortage, or else it uses the mapping
// that it did not get.
var memorySigns = []string{
	"out of memory", "cannot allocate memory", "failed to allocate", "failed to create new OS thread",
	"pthread_create failed", "SIGSEGV",
}

func classify(state *os.ProcessState, stderr string) Exit {
	exit := Exit{Cause: Crashed, Detail: state.String()}
	if line, _, _ := strings.Cut(strings.TrimSpace(stderr), "\n"); line != "" {
		exit.Detail += ": " + line
	}
	if strings.Contains(stderr, "stack exceeds") {
		exit.Cause = OutOfStack
		return exit
	}
	for _, sign := range memorySigns {
		if strings.Contains(stderr, sign) {
			exit.Cause = OutOfMemory
			return exit
		}
	}
	if state == nil {
		return exit
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		exit.Cause = Killed
		if status.Signal() == syscall.SIGSEGV {
			exit.Cause = OutOfMemory
		}
	}
	return exit
}
