package wasm

import (
	"bytes"
	"errors"
	"time"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/sys"

	"davit.dev/davit/internal/sandbox/guest"
)

const wasiModule = "wasi_snapshot_preview1"

// wasiContract is a command: JSON from stdin, JSON to stdout, and logs to stderr.
var wasiContract = contract{
	abi:     guest.ABIWASI,
	exports: []exportRule{{name: startExport}},
	imports: []string{wasiModule, envModule},
	remedy:  "build it as a command",
	input:   func(input []byte) ([]byte, error) { return nullIfBlank(input), nil },
	run:     runCommand,
}

func runCommand(c *call, _ []byte) ([]byte, error) {
	_, err := c.invoke(c.instance.ExportedFunction(startExport))
	if exit, exited := errors.AsType[*sys.ExitError](err); exited && exit.ExitCode() == 0 {
		err = nil
	}
	return nullIfBlank(c.stdout), err
}

// connectWASI gives an instance its streams. It gets no files,
// sockets or environment. flush logs what is left of an unfinished line.
func (c *call) connectWASI(config wazero.ModuleConfig, abi guest.ABI, input []byte) (_ wazero.ModuleConfig, flush func()) {
	log := &logWriter{call: c}
	// Many programs read their own name without checking that they have one.
	config = config.WithArgs("function").WithStderr(log)
	if abi != guest.ABIWASI {
		return config.WithStdout(log), log.flush
	}
	c.stdin.Reset(input)
	return config.WithStdin(&c.stdin).WithStdout(outputWriter{c}), log.flush
}

// sleep and outputWriter end the call by a panic, which wazero returns as its
// error. An errno would let the guest carry on.
func (c *call) sleep(wait time.Duration) {
	select {
	case <-time.After(wait):
	case <-c.ctx.Done():
		panic(c.limits.Ended(c.ctx))
	}
}

type outputWriter struct{ *call }

func (w outputWriter) Write(data []byte) (int, error) {
	if len(w.stdout)+len(data) > w.limits.MaxOutputBytes {
		panic(w.limits.OutputTooLarge())
	}
	w.stdout = append(w.stdout, data...)
	return len(data), nil
}

// logWriter turns a stream into log lines.
type logWriter struct {
	call *call
	line []byte
}

func (w *logWriter) Write(data []byte) (int, error) {
	for part := range bytes.Lines(data) {
		w.line = append(w.line, part[:min(len(part), guest.MaxLogBytes-len(w.line))]...)
		if part[len(part)-1] == '\n' {
			w.flush()
		}
	}
	return len(data), nil
}

func (w *logWriter) flush() {
	if line := bytes.TrimRight(w.line, "\r\n"); len(line) > 0 {
		w.call.logBytes(guest.LevelInfo, line)
	}
	w.line = w.line[:0]
}
