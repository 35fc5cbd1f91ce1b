package child

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"time"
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
	// CPU is how long it computed in all.
	CPU time.Duration
}

// wazero keeps a guest's stack on the heap, with a fixed ceiling that the memory
// limit may undercut.
var stackSigns = []string{"stack exceeds", "(*callEngine).growStack", "(*callEngine).cloneStack"}

// The meter names the shortage. So does the runtime past RLIMIT_DATA, or else it
// uses the mapping that it did not get.
var memorySigns = []string{
	"out of memory", "cannot allocate memory", "failed to allocate", "failed to create new OS thread",
	"pthread_create failed", "SIGSEGV",
}

func classify(state *os.ProcessState, stderr string) Exit {
	exit := Exit{Cause: Crashed, Detail: state.String()}
	if line, _, _ := strings.Cut(strings.TrimSpace(stderr), "\n"); line != "" {
		exit.Detail += ": " + line
	}
	var status syscall.WaitStatus
	if state != nil {
		status, _ = state.Sys().(syscall.WaitStatus)
		exit.CPU = state.UserTime() + state.SystemTime()
	}
	shows := func(sign string) bool { return strings.Contains(stderr, sign) }
	switch {
	case slices.ContainsFunc(stackSigns, shows):
		exit.Cause = OutOfStack
	case slices.ContainsFunc(memorySigns, shows), status.Signal() == syscall.SIGSEGV:
		exit.Cause = OutOfMemory
	case status.Signaled():
		exit.Cause = Killed
	}
	return exit
}
