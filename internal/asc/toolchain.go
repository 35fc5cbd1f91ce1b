package asc

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
)

// toolchainVariable names a folder in which `npm ci` has installed the
// toolchain already, as in the builder image.
const toolchainVariable = "DAVIT_TOOLCHAIN"

const lockFileName = "package-lock.json"

var (
	//go:embed toolchain/package.json
	packageFile []byte
	//go:embed toolchain/package-lock.json
	lockFile []byte
)

// installing lets one build of this process install while the others wait.
var installing = make(chan struct{}, 1)

// Toolchain returns the toolchain's folder, installing it on first use. Its json-as
// is only the reference of tests and benchmarks; sources get library/json instead.
// The path has no symbolic links, which Node's permissions would not follow.
func Toolchain(ctx context.Context) (string, error) {
	dir := os.Getenv(toolchainVariable)
	var err error
	if dir != "" {
		err = checkPreinstalled(dir)
	} else {
		dir, err = cachedToolchain(ctx)
	}
	if err != nil {
		return "", err
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return "", fmt.Errorf("locating the AssemblyScript toolchain: %w", err)
	}
	return filepath.EvalSymlinks(dir)
}

// checkPreinstalled keeps Version true: an image's toolchain must be the pinned one.
func checkPreinstalled(dir string) error {
	installed, err := os.ReadFile(filepath.Join(dir, lockFileName))
	if err == nil && !bytes.Equal(installed, lockFile) {
		err = errors.New("its " + lockFileName + " differs")
	}
	if err != nil {
		return fmt.Errorf("%s=%s is not this release's AssemblyScript toolchain; unset it, or use this release's builder image: %w",
			toolchainVariable, dir, err)
	}
	return nil
}

func cachedToolchain(ctx context.Context) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("finding a place for the AssemblyScript toolchain; set HOME or %s: %w", toolchainVariable, err)
	}
	dir := filepath.Join(cache, "davit", fmt.Sprintf("assemblyscript-%.6x", sha256.Sum256(lockFile)))
	select {
	case installing <- struct{}{}:
		defer func() { <-installing }()
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
	if exists(dir) {
		return dir, nil
	}
	slog.InfoContext(ctx, "Installing the AssemblyScript toolchain with npm, once; this takes about 10 s", "folder", dir)
	if err := install(ctx, dir); err != nil {
		return "", fmt.Errorf("installing the AssemblyScript toolchain in %s: %w", dir, err)
	}
	return dir, nil
}

// install fills a folder beside dir and renames it, so that dir is either
// absent or whole, whichever process dies or finishes first.
func install(ctx context.Context, dir string) (err error) {
	npm, err := exec.LookPath("npm")
	if err != nil {
		return fmt.Errorf("%s: %w", installNode, err)
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o700); err != nil {
		return err
	}
	draft, err := os.MkdirTemp(filepath.Dir(dir), "installing-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(draft)) }()
	if err := errors.Join(
		os.WriteFile(filepath.Join(draft, "package.json"), packageFile, 0o600),
		os.WriteFile(filepath.Join(draft, lockFileName), lockFile, 0o600),
	); err != nil {
		return err
	}
	var output head
	command := exec.CommandContext(ctx, npm, "ci", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund", "--no-update-notifier")
	command.Dir, command.Stdout, command.Stderr = draft, &output, &output
	if err := command.Run(); err != nil {
		return fmt.Errorf("npm ci: %w: %s", err, output.String())
	}
	if err := os.Rename(draft, dir); err != nil && !exists(dir) {
		return err
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
