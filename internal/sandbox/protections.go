package sandbox

import (
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"

	"davit.dev/davit/internal/sandbox/child"
)

// missing is what the first worker of this process found the system to lack.
var missing atomic.Pointer[[]string]

func reportMissing(logger *slog.Logger, first *child.Process) {
	if lacks := first.Missing; missing.CompareAndSwap(nil, &lacks) && len(lacks) > 0 {
		logger.Warn("this system cannot jail workers fully; guests keep process isolation, deadlines and memory limits",
			"missing", strings.Join(lacks, ", "))
	}
}

// Protections says of each protection for workers whether it works on this
// system. It is empty until a worker has started and tried them.
func Protections() map[string]bool {
	works := map[string]bool{}
	if lacks := missing.Load(); lacks != nil {
		for _, name := range child.Protections {
			works[name] = !slices.Contains(*lacks, name)
		}
	}
	return works
}
