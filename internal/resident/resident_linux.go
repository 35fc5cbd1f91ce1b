package resident

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// ShedStartup unmaps the pages of the program's file that have been read so
// far. Initialising the Kubernetes libraries touches tens of MiB that are never
// used again; what is used comes back from the page cache.
func ShedStartup() {
	program, _ := os.Executable()
	smaps, _ := os.ReadFile("/proc/self/smaps") // without either, nothing is shed
	for _, mapping := range untouchedMappings(string(smaps), program) {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, mapping.start, mapping.end-mapping.start, unix.MADV_DONTNEED)
	}
}

type span struct{ start, end uintptr }

// untouchedMappings lists the read-only mappings of a file that still equal it.
// One that the dynamic linker or a debugger has written to would lose that.
func untouchedMappings(smaps, file string) (found []span) {
	var candidate span
	for line := range strings.Lines(smaps) {
		switch {
		case strings.HasSuffix(line, " "+file+"\n"):
			var mode string
			if _, err := fmt.Sscanf(line, "%x-%x %s", &candidate.start, &candidate.end, &mode); err != nil || strings.Contains(mode, "w") {
				candidate = span{}
			}
		case candidate == span{}:
		case strings.HasPrefix(line, "Anonymous:"), strings.HasPrefix(line, "Swap:"):
			if strings.Fields(line)[1] != "0" {
				candidate = span{}
			}
		case strings.HasPrefix(line, "VmFlags:"):
			found, candidate = append(found, candidate), span{}
		}
	}
	return found
}
