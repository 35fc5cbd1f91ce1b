package asc

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sync/errgroup"
)

func TestLockFileNamesNoRegistry(t *testing.T) {
	if bytes.Contains(lockFile, []byte(`"resolved"`)) {
		t.Error("write the lock file with npm install --omit-lockfile-registry-resolved, so that every user's own registry serves it")
	}
}

func TestRacingInstallsLeaveOneWholeToolchain(t *testing.T) {
	cache := t.TempDir()
	dir := filepath.Join(cache, "toolchain")
	var installs errgroup.Group
	for range 2 {
		installs.Go(func() error { return install(t.Context(), dir) })
	}
	if err := installs.Wait(); err != nil {
		t.Fatal(err)
	}
	if entries, err := os.ReadDir(cache); err != nil || len(entries) != 1 {
		t.Errorf("the cache holds %v, %v", entries, err)
	}
	t.Setenv(toolchainVariable, dir)
	// Compiles are slow, so this one also meets a hostile environment and an odd file.
	t.Setenv("NODE_OPTIONS", "--require=/absent.js")
	module, err := Compile(t.Context(), "my code/--transform x.ts", []byte("\uFEFF"+echo+"\r\n"))
	if err != nil || !bytes.HasPrefix(module, []byte("\x00asm")) {
		t.Errorf("got %.8q and %v", module, err)
	}
}

func TestBrokenToolchainIsNotTheSourcesFault(t *testing.T) {
	dir := t.TempDir()
	t.Setenv(toolchainVariable, dir)
	for lock, words := range map[string]string{"{}": "is not this release's", string(lockFile): "Cannot find package"} {
		if err := os.WriteFile(filepath.Join(dir, lockFileName), []byte(lock), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Compile(t.Context(), "main.ts", []byte(echo))
		expectRetryable(t, err, words)
	}
}
