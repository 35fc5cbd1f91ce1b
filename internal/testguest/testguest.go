// Package testguest builds WebAssembly guests for tests with the real
// toolchains, and keeps them in the user's cache by the hash of their source.
package testguest

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"davit.dev/davit/internal/asc"
)

// T is the part of testing.TB and of Ginkgo's GinkgoT() that building needs.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// AssemblyScript compiles a source as a Function's would be.
func AssemblyScript(t T, source string) []byte {
	t.Helper()
	return cached(t, asc.Version(), source, func(_, module string) error {
		compiled, err := asc.Compile(context.Background(), "main.ts", []byte(source))
		if err != nil {
			return err
		}
		return os.WriteFile(module, compiled, 0o600)
	})
}

// WithJSONAs compiles a source with the package json-as itself, as a reference for Davit's own JSON.
func WithJSONAs(t T, source string) []byte {
	t.Helper()
	toolchain, err := asc.Toolchain(context.Background())
	if err != nil {
		t.Fatalf("finding json-as: %v", err)
	}
	return cached(t, toolchain, source, func(dir, module string) error {
		if err := errors.Join(
			os.WriteFile(filepath.Join(dir, "main.ts"), []byte(source), 0o600),
			os.Symlink(filepath.Join(toolchain, "node_modules"), filepath.Join(dir, "node_modules")),
		); err != nil {
			return err
		}
		command := exec.Command("node", "--no-wasm-tier-up", "--no-wasm-dynamic-tiering", "node_modules/assemblyscript/bin/asc.js",
			"main.ts", "--outFile", module, "--exportRuntime", "--transform", "json-as/transform")
		// Its default mode corrupts surrogate pairs.
		command.Dir, command.Env = dir, append(os.Environ(), "JSON_MODE=NAIVE")
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("asc: %w\n%s", err, output)
		}
		return nil
	})
}

// Go compiles a main package for wasip1: a reactor if it uses go:wasmexport, and otherwise a command.
func Go(t T, source string) []byte {
	t.Helper()
	return cached(t, runtime.Version(), source, func(dir, module string) error {
		if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o600); err != nil {
			return err
		}
		mode := "exe"
		if strings.Contains(source, "//go:wasmexport") {
			mode = "c-shared"
		}
		command := exec.Command("go", "build", "-trimpath", "-buildmode="+mode, "-ldflags=-s -w", "-o", module, "main.go")
		command.Dir, command.Env = dir, append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm", "GOFLAGS=", "GOWORK=off")
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("go build: %w\n%s", err, output)
		}
		return nil
	})
}

// cached returns a module, first calling build to write it in a scratch folder if it is new.
func cached(t T, toolchain, source string, build func(dir, module string) error) []byte {
	t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		t.Fatalf("finding a cache for test guests: %v", err)
	}
	path := filepath.Join(cache, "davit", "test-guests", fmt.Sprintf("%x.wasm", sha256.Sum256([]byte(toolchain+source))))
	module, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		if err = buildInto(path, build); err == nil {
			module, err = os.ReadFile(path)
		}
	}
	if err != nil {
		t.Fatalf("building a test guest: %v", err)
	}
	return module
}

// buildInto ends with a rename, because test packages run side by side.
func buildInto(path string, build func(dir, module string) error) (err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), "building-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	module := filepath.Join(dir, "module.wasm")
	if err := build(dir, module); err != nil {
		return err
	}
	return os.Rename(module, path)
}

// Padded returns a module with a custom section of size bytes that do not compress.
func Padded(module []byte, size int) []byte {
	const customSection, name = 0, "\x03pad"
	noise := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // It never fails.
	return slices.Concat(module, binary.AppendUvarint([]byte{customSection}, uint64(len(name)+size)), []byte(name), noise)
}
