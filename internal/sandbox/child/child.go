// Package child starts this same program again as a jailed process, and is
// that process's way in. The two talk over a pair of pipes.
package child

import (
	"errors"
	"io"
	"math"
	"os"
	"strings"
	"syscall"
	"time"

	"davit.dev/davit/internal/sandbox/jail"
	"davit.dev/davit/internal/sandbox/wire"
)

// Role is a kind of child. It is the child's only argument, so ps shows it.
type Role string

// The standard streams are not used, since any package's init may print.
const (
	inputDescriptor  = 3
	outputDescriptor = 4
)

// Handler answers one message of the parent. An error ends the child.
type Handler func(wire.Message) error

// Enter does nothing unless this process was started in the role. If it was,
// Enter calls setUp, jails the process, handles messages and exits. Call it from
// init: a program that embeds the sandbox then needs no hook in main, and the
// child never pays for the packages that initialise later.
func (r Role) Enter(setUp func(*wire.Writer) Handler) {
	if len(os.Args) != 1 || os.Args[0] != string(r) {
		return
	}
	// The goroutine that runs init is locked to its thread, which would turn
	// every switch of goroutine into a switch of thread.
	go func() {
		time.Local = time.UTC
		writer := wire.NewWriter(descriptor(outputDescriptor))
		if err := serve(setUp(writer), writer); !errors.Is(err, io.EOF) {
			_, _ = os.Stderr.WriteString(err.Error() + "\n")
			os.Exit(1)
		}
		os.Exit(0)
	}()
	select {}
}

// serve reads nothing before the jail has closed.
func serve(handle Handler, writer *wire.Writer) error {
	err := writer.Send(&wire.Hello{Missing: strings.Join(jail.Enter(), " ")})
	for reader := wire.NewReader(descriptor(inputDescriptor), math.MaxInt32); err == nil; {
		var message wire.Message
		if message, err = reader.Read(); err == nil {
			err = handle(message)
		}
	}
	return err
}

// descriptor is blocking I/O without os.File's locks and poller.
type descriptor int

func (d descriptor) Read(buffer []byte) (int, error) {
	for {
		size, err := syscall.Read(int(d), buffer)
		switch {
		case err == syscall.EINTR: //nolint:errorlint // a bare errno
		case err != nil:
			return 0, err
		case size == 0:
			return 0, io.EOF
		default:
			return size, nil
		}
	}
}

func (d descriptor) Write(data []byte) (int, error) {
	written := 0
	for written < len(data) {
		size, err := syscall.Write(int(d), data[written:])
		if err != nil && err != syscall.EINTR { //nolint:errorlint // a bare errno
			return written, err
		}
		written += max(size, 0)
	}
	return written, nil
}
