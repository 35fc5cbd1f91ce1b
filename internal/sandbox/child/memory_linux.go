package child

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"

	"davit.dev/davit/internal/cgroup"
)

// mappingFactor allows for the garbage and the holes in a heap's mappings,
// which buffers of rising sizes stretch to three times its limit.
const mappingFactor = 6

// footprint is a process's memory, in bytes.
type footprint struct {
	// private is what it has resident, less the pages of files, which the kernel can drop.
	private int64
	// mapped is what RLIMIT_DATA counts.
	mapped int64
}

// parseStatm reports false if the kernel does not say what is resident.
func parseStatm(text []byte, pageBytes, programBytes int64) (footprint, bool) {
	const residentField, fileField, dataField = 1, 2, 5
	fields := bytes.Fields(text)
	if len(fields) <= dataField {
		return footprint{}, false
	}
	size := func(field int) int64 {
		pages, _ := strconv.ParseInt(string(fields[field]), 10, 64)
		return pages * pageBytes
	}
	resident, files := size(residentField), size(fileField)
	if files == 0 {
		files = programBytes // gVisor does not tell them apart, so assume the most
	}
	return footprint{private: max(0, resident-files), mapped: size(dataField)}, resident > 0
}

var programBytes = sync.OnceValue(func() int64 {
	path, _ := executable()
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
})

// memoryGauge measures and bounds a child's memory. It works from outside: the
// jail lets no child change its own limits.
type memoryGauge struct {
	mutex sync.Mutex // keeps a recycled pid from being used after close
	pid   int
	statm *os.File
	base  int64
	hard  uint64
}

func (g *memoryGauge) open(pid int) error {
	var inherited unix.Rlimit
	err := unix.Prlimit(pid, unix.RLIMIT_DATA, nil, &inherited)
	if err == nil {
		g.statm, err = os.Open(fmt.Sprintf("/proc/%d/%s", pid, statm))
	}
	if err != nil {
		return fmt.Errorf("measuring its memory: %w", err)
	}
	first, _ := g.read()
	g.pid, g.hard, g.base = pid, inherited.Max, first.private
	// Where the kernel kills single processes, a child is the cheapest to lose.
	// Where it kills whole containers, this would make ours the node's first victim.
	if !cgroup.Own().KillsAll {
		_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)
	}
	return nil
}

func (g *memoryGauge) close() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.statm != nil {
		_ = g.statm.Close()
		g.statm = nil
	}
}

func (g *memoryGauge) works() bool {
	_, ok := g.read()
	return ok
}

func (g *memoryGauge) limit(bytes int64) error {
	now, _ := g.read()
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.statm == nil {
		return os.ErrProcessDone
	}
	soft := min(uint64(now.mapped+bytes*mappingFactor*shadowFactor), g.hard)
	return unix.Prlimit(g.pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: soft, Max: g.hard}, nil)
}

func (g *memoryGauge) growth() int64 {
	now, _ := g.read()
	return max(0, now.private-g.base) / shadowFactor
}

func (g *memoryGauge) read() (footprint, bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.statm == nil {
		return footprint{}, false
	}
	var buffer [128]byte
	size, _ := g.statm.ReadAt(buffer[:], 0) // always short, so always an error
	return parseStatm(buffer[:size], int64(os.Getpagesize()), programBytes())
}
