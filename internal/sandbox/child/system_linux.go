package child

import (
	"os/exec"
	"runtime"
	"sync"
	"syscall"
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
