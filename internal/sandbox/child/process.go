package child

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"davit.dev/davit/internal/sandbox/jail"
	"davit.dev/davit/internal/sandbox/meter"
	"davit.dev/davit/internal/sandbox/wire"
)

const (
	startTimeout = 30 * time.Second
	// statm is the file from which the parent reads a child's memory.
	statm = "statm"
)

// Protections names all that a system may lack.
var Protections = []string{jail.Landlock, jail.Seccomp, jail.DataLimit, statm}

// childEnvironment is all that a child gets. containermaxprocs makes the Go
// runtime close its cgroup files.
var childEnvironment = []string{"GOMAXPROCS=1", "GODEBUG=containermaxprocs=0," + meter.Setting}

// Process is the parent's handle on a child that has entered its jail.
type Process struct {
	Reader *wire.Reader
	Writer *wire.Writer
	// Missing lists those of the Protections that this system lacks.
	Missing []string

	command       *exec.Cmd
	input, output *os.File
	stderr        firstBytes
	memory        memoryGauge
	killed        sync.Once
}

// Start starts a child in the role and waits until it is jailed. The child's
// frames may be up to maxFrame bytes long.
func (r Role) Start(maxFrame int) (*Process, error) {
	process, err := r.launch(maxFrame)
	if err != nil {
		return nil, fmt.Errorf("starting %s: %w", r, err)
	}
	deadline := time.AfterFunc(startTimeout, process.Kill)
	defer deadline.Stop()
	message, _ := process.Reader.Read() // the exit explains a failure better
	hello, ok := message.(*wire.Hello)
	if !ok {
		return nil, fmt.Errorf("starting %s: %s", r, process.Wait().Detail)
	}
	if err := process.memory.open(process.command.Process.Pid); err != nil {
		process.Wait()
		return nil, fmt.Errorf("starting %s: %w", r, err)
	}
	process.Missing = strings.Fields(hello.Missing)
	if !process.memory.works() {
		process.Missing = append(process.Missing, statm)
	}
	return process, nil
}

func (r Role) launch(maxFrame int) (*Process, error) {
	path, err := executable()
	if err != nil {
		return nil, err
	}
	childInput, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = childInput.Close() }()
	output, childOutput, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, input.Close())
	}
	defer func() { _ = childOutput.Close() }()

	process := &Process{
		Reader: wire.NewReader(output, maxFrame),
		Writer: wire.NewWriter(input),
		input:  input,
		output: output,
	}
	process.command = &exec.Cmd{
		Path:        path,
		Args:        []string{string(r)},
		Env:         childEnvironment,
		Dir:         "/",
		Stderr:      &process.stderr,
		ExtraFiles:  []*os.File{childInput, childOutput},
		SysProcAttr: attributes(),
	}
	if err := startCommand(process.command); err != nil {
		return nil, errors.Join(err, input.Close(), output.Close())
	}
	return process, nil
}

// Kill ends the child, after which its Reader and Writer fail.
func (p *Process) Kill() {
	p.killed.Do(func() { _ = p.command.Process.Kill() }) // fails only if it has ended
}

// Wait kills the child if it still runs, frees what it held, and says how it
// ended. Call it once.
func (p *Process) Wait() Exit {
	p.Kill()
	p.memory.close()
	_ = p.command.Wait() // ProcessState holds the outcome
	_ = p.input.Close()
	_ = p.output.Close()
	return classify(p.command.ProcessState, string(p.stderr))
}

// LimitMemory has the kernel refuse the child's mappings well past that many
// bytes. It is a last resort, for a child that neither keeps to its limit nor
// is killed in time: Go's mappings never shrink, so they overstate what it uses.
func (p *Process) LimitMemory(bytes int64) error {
	return p.memory.limit(bytes)
}

// Growth returns how many bytes more the child has resident than at its start.
func (p *Process) Growth() int64 {
	return p.memory.growth()
}

// firstBytes keeps the start of a stream, where Go names a crash's cause.
type firstBytes []byte

func (b *firstBytes) Write(data []byte) (int, error) {
	const keep = 8 << 10
	*b = append(*b, data[:min(len(data), keep-len(*b))]...)
	return len(data), nil
}
