// Package workspace carries the outcome of a build Job's compile step to its
// publish step, through the folder that the two containers share. They start
// together, so that no build waits for the kubelet to notice that an init
// container has ended.
package workspace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox/guest"
)

const (
	// outcomeFile appears whole: a kind, then its content.
	outcomeFile = "outcome"
	draftFile   = "outcome.draft"
	// heartbeatFile grows while the compile step lives. A container that is
	// killed tells its neighbour nothing, and file locks do not cross every runtime's containers.
	heartbeatFile = "heartbeat"

	heartbeatInterval = 500 * time.Millisecond
	pollInterval      = 10 * time.Millisecond
	silenceLimit      = 20 * time.Second
)

// The kinds of outcome.
const (
	kindModule  = 'M'
	kindFailure = 'F' // the source is at fault
	kindAborted = 'A' // the step is
)

// Produce runs compile and leaves its outcome in dir. It returns compile's
// error too, unless that is a *guest.BuildError.
func Produce(dir string, compile func() ([]byte, error)) error {
	stop, err := beat(filepath.Join(dir, heartbeatFile))
	if err != nil {
		return fmt.Errorf("writing to the workspace: %w", err)
	}
	defer stop()
	module, err := compile()
	if failure, ok := errors.AsType[*guest.BuildError](err); ok {
		return write(dir, kindFailure, artifact.EncodeFailure(failure))
	}
	if err != nil {
		return errors.Join(err, write(dir, kindAborted, []byte(err.Error())))
	}
	return write(dir, kindModule, module)
}

func beat(path string) (stop func(), err error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	stopped := make(chan struct{})
	go func() {
		// Await reports a lost beat, and write a disk that is full.
		defer func() { _ = file.Close() }()
		for {
			select {
			case <-time.After(heartbeatInterval):
				_, _ = file.WriteString(".")
			case <-stopped:
				return
			}
		}
	}()
	return func() { close(stopped) }, nil
}

func write(dir string, kind byte, content []byte) error {
	draft := filepath.Join(dir, draftFile)
	err := os.WriteFile(draft, append([]byte{kind}, content...), 0o644)
	if err == nil {
		err = os.Rename(draft, filepath.Join(dir, outcomeFile))
	}
	if err != nil {
		return fmt.Errorf("writing to the workspace: %w", err)
	}
	return nil
}

// Await returns the module that Produce leaves in dir, or its *guest.BuildError.
// Any other error says that the compile step failed or died.
func Await(ctx context.Context, dir string) ([]byte, error) {
	return await(ctx, dir, silenceLimit)
}

func await(ctx context.Context, dir string, silenceLimit time.Duration) ([]byte, error) {
	// The compile step is not trusted: a Root follows no link out to this container's token.
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("opening the workspace: %w", err)
	}
	defer func() { _ = root.Close() }()
	beats, heard := int64(-1), time.Now()
	for {
		outcome, err := read(root)
		if err == nil {
			return decode(outcome)
		}
		if !errors.Is(err, os.ErrNotExist) {
			return nil, fmt.Errorf("reading the compile step's outcome: %w", err)
		}
		// Before the first beat the step's image may still be on its way; the Job's deadline bounds that.
		if heartbeat, err := root.Stat(heartbeatFile); err == nil && heartbeat.Size() != beats {
			beats, heard = heartbeat.Size(), time.Now()
		} else if beats >= 0 && time.Since(heard) > silenceLimit {
			return nil, errors.New("the compile step died without an outcome; its container's status says why")
		}
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return nil, fmt.Errorf("waiting for the compile step: %w", context.Cause(ctx))
		}
	}
}

// read stops one byte past the largest module, which lets the module's check refuse it by name.
func read(root *os.Root) ([]byte, error) {
	file, err := root.Open(outcomeFile)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, 1+guest.MaxModuleBytes+1))
}

func decode(outcome []byte) ([]byte, error) {
	if len(outcome) == 0 {
		return nil, errors.New("the compile step left an empty outcome")
	}
	switch kind, content := outcome[0], outcome[1:]; kind {
	case kindModule:
		return content, nil
	case kindFailure:
		failure, err := artifact.DecodeFailure(content)
		if err != nil {
			return nil, err
		}
		return nil, failure
	case kindAborted:
		return nil, fmt.Errorf("the compile step failed: %.2000s", content)
	default:
		return nil, errors.New("the compile step left an outcome of an unknown kind; use images of one release for both steps")
	}
}
