package child

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// executable names the running program even after its file was replaced.
func executable() (string, error) {
	return "/proc/self/exe", nil
}

// attributes gives the child its own process group, so that Ctrl-C reaches the
// parent alone and calls can drain.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// lastingThread runs functions on a thread that lives as long as the process,
// because Pdeathsig fires when the thread that forked ends.
var lastingThread = sync.OnceValue(func() chan<- func() {
	jobs := make(chan func())
	go func() {
		runtime.LockOSThread()
		for job := range jobs {
			job()
		}
	}()
	return jobs
})

func startCommand(command *exec.Cmd) error {
	started := make(chan error)
	lastingThread() <- func() { started <- command.Start() }
	return <-started
}

// memoryGauge measures and bounds a child's private writable mappings. It
// works from outside: the jail lets no child change its own limits.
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
		g.statm, err = os.Open(fmt.Sprintf("/proc/%d/statm", pid))
	}
	if err != nil {
		return fmt.Errorf("measuring its memory: %w", err)
	}
	g.pid, g.hard = pid, inherited.Max
	g.base = g.growth()
	// Should the machine run short all the same, the kernel takes a child first.
	_ = os.WriteFile(fmt.Sprintf("/proc/%d/oom_score_adj", pid), []byte("1000"), 0)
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

func (g *memoryGauge) limit(bytes int64) error {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.statm == nil {
		return os.ErrProcessDone
	}
	soft := min(uint64(g.base+bytes*shadowFactor), g.hard)
	return unix.Prlimit(g.pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: soft, Max: g.hard}, nil)
}

func (g *memoryGauge) growth() int64 {
	const dataField = 5
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.statm == nil {
		return 0
	}
	var buffer [128]byte
	size, _ := g.statm.ReadAt(buffer[:], 0) // always short, so always an error
	fields := bytes.Fields(buffer[:size])
	if len(fields) <= dataField {
		return 0
	}
	pages, _ := strconv.ParseInt(string(fields[dataField]), 10, 64)
	mapped := pages * int64(os.Getpagesize())
	if g.base == 0 {
		return mapped
	}
	return (mapped - g.base) / shadowFactor
}
