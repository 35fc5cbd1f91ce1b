//go:build !linux

package child

import (
	"os"
	"os/exec"
	"syscall"
)

func executable() (string, error) { return os.Executable() }

func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func startCommand(command *exec.Cmd) error { return command.Start() }

// memoryGauge measures and bounds nothing here.
type memoryGauge struct{}

func (*memoryGauge) open(int) error    { return nil }
func (*memoryGauge) works() bool       { return false }
func (*memoryGauge) close()            {}
func (*memoryGauge) limit(int64) error { return nil }
func (*memoryGauge) growth() int64     { return 0 }
