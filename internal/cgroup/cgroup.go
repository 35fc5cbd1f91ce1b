// Package cgroup reads the memory settings of the container that this process runs in.
package cgroup

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"
)

// Memory is what the kernel does about a container's memory.
type Memory struct {
	// Limit is in bytes, and zero if there is none or it cannot be read.
	Limit int64
	// KillsAll says that the kernel, short of memory, kills all of the container's
	// processes or none. The kubelet asks for that on cgroup v2.
	KillsAll bool
}

// Own returns the settings as they were when first asked for.
var Own = sync.OnceValue(func() Memory { return read(os.DirFS("/")) })

// unlimited is below the number with which cgroup v1 says that there is no limit.
const unlimited = 1 << 62

func read(root fs.FS) (memory Memory) {
	text := func(name ...string) string {
		content, _ := fs.ReadFile(root, path.Join(name...)) // a missing file sets nothing
		return strings.TrimSpace(string(content))
	}
	for line := range strings.SplitSeq(text("proc/self/cgroup"), "\n") {
		_, rest, _ := strings.Cut(line, ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount, limitFile := "sys/fs/cgroup", "memory.max"
		if controllers == "memory" {
			mount, limitFile = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		// The groups above bind too, and a container may see its own as the top.
		for group = path.Join("/", group); ; group = path.Dir(group) {
			limit, _ := strconv.ParseInt(text(mount, group, limitFile), 10, 64)
			if limit > 0 && limit < unlimited && (memory.Limit == 0 || limit < memory.Limit) {
				memory.Limit = limit
			}
			memory.KillsAll = memory.KillsAll || text(mount, group, "memory.oom.group") == "1"
			if group == "/" {
				break
			}
		}
	}
	return memory
}
