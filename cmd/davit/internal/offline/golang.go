package offline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"davit.dev/davit/internal/sandbox/guest"
)

func isGo(path string) bool { return filepath.Ext(path) == ".go" }

// compileGo makes a module of the Go file that holds text, with the user's own toolchain.
// In a module it takes the file's whole package.
func compileGo(ctx context.Context, path string, text []byte) (module []byte, err error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, guest.BuildErrorf("compiling %s needs Go on PATH; install Go 1.21 or later, or pass a built .wasm file", path)
	}
	scratch, err := os.MkdirTemp("", "davit-go-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()

	folder, file := filepath.Split(path)
	run := func(args ...string) ([]byte, error) {
		command := exec.CommandContext(ctx, "go", args...)
		command.Dir = folder
		command.Env = append(command.Environ(), "GOOS=wasip1", "GOARCH=wasm", "CGO_ENABLED=0")
		return command.CombinedOutput()
	}
	target, built := "./"+file, filepath.Join(scratch, "main.wasm")
	if goMod, _ := run("env", "GOMOD"); bytes.HasSuffix(goMod, []byte("go.mod\n")) {
		target = "."
	}
	mode := "exe"
	if bytes.Contains(text, []byte("\n//go:wasmexport ")) {
		mode = "c-shared"
	}
	// With no paths or commit in it, the same code gives the same digest anywhere.
	output, err := run("build", "-buildmode="+mode, "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", built, target)
	switch {
	case err == nil:
		return os.ReadFile(built)
	case ctx.Err() != nil || len(output) == 0:
		return nil, fmt.Errorf("go build: %w", err)
	}
	return nil, goFaults(folder, string(output))
}

// goFaults reads the output of a failed go build that ran in folder.
func goFaults(folder, output string) *guest.BuildError {
	packageHeadings := regexp.MustCompile(`(?m)^# .*\n`)
	faults := ParseDiagnostics(packageHeadings.ReplaceAllString(output, ""))
	for i, fault := range faults {
		if fault.File != "" && !filepath.IsAbs(fault.File) {
			faults[i].File = filepath.Join(folder, fault.File)
		}
	}
	return &guest.BuildError{Diagnostics: faults}
}
