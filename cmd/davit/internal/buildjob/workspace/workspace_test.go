package workspace

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestOutcomesCross(t *testing.T) {
	for _, test := range []struct {
		name         string
		err          error
		stepFails    bool
		module, says string
	}{
		{name: "module", module: "code"},
		{name: "fault of the source", err: guest.BuildErrorf("';' expected"), says: "';' expected"},
		{name: "fault of the step", err: errors.New("no disk"), stepFails: true, says: "the compile step failed: no disk"},
	} {
		t.Run(test.name, func(t *testing.T) {
			dir, produced := t.TempDir(), make(chan error)
			go func() { produced <- Produce(dir, func() ([]byte, error) { return []byte(test.module), test.err }) }()
			module, err := Await(t.Context(), dir)
			if stepErr := <-produced; (stepErr != nil) != test.stepFails {
				t.Errorf("Produce = %v", stepErr)
			}
			if string(module) != test.module || (err == nil) != (test.err == nil) || err != nil && err.Error() != test.says {
				t.Errorf("Await = %q, %v", module, err)
			}
			if _, final := errors.AsType[*guest.BuildError](err); final != (test.err != nil && !test.stepFails) {
				t.Errorf("%v: final is %t", err, final)
			}
		})
	}
}

func TestSilenceAfterABeatIsDeath(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err := await(ctx, dir, 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("before the first beat: %v", err)
	}
	stop, err := beat(filepath.Join(dir, heartbeatFile))
	if err != nil {
		t.Fatal(err)
	}
	stop()
	if _, err := await(t.Context(), dir, 0); err == nil || !strings.Contains(err.Error(), "died without an outcome") {
		t.Errorf("after the last beat: %v", err)
	}
}

func TestLongCompileKeepsBeating(t *testing.T) {
	dir := t.TempDir()
	err := Produce(dir, func() ([]byte, error) {
		for deadline := time.Now().Add(silenceLimit); time.Now().Before(deadline); time.Sleep(pollInterval) {
			if heartbeat, err := os.Stat(filepath.Join(dir, heartbeatFile)); err != nil || heartbeat.Size() >= 2 {
				return nil, err
			}
		}
		return nil, errors.New("the heartbeat stood still")
	})
	if err != nil {
		t.Error(err)
	}
}

func TestOutcomeCannotLinkOutOfTheWorkspace(t *testing.T) {
	dir, private := t.TempDir(), filepath.Join(t.TempDir(), "token")
	if err := errors.Join(os.WriteFile(private, []byte("Msecret"), 0o600), os.Symlink(private, filepath.Join(dir, outcomeFile))); err != nil {
		t.Fatal(err)
	}
	if module, err := Await(t.Context(), dir); err == nil {
		t.Errorf("got %q", module)
	}
}
