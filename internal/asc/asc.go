// Package asc compiles AssemblyScript with a pinned toolchain, in a Node
// process that sees nothing but the source and that toolchain's libraries.
package asc

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"
	"unicode/utf8"

	"davit.dev/davit/internal/sandbox/guest"
)

// timeLimit ends a compile that hangs. An ordinary one takes seconds.
const timeLimit = 2 * time.Minute

// readyLine is what the driver prints before it looks at the source.
const readyLine = "ready\n"

var errTooSlow = guest.BuildErrorf("the compiler did not finish in time; make the source smaller or its generic types less recursive")

// Compile returns the WebAssembly module for a source. file only names it in
// messages. A fault of the source is a *guest.BuildError; after any other
// error, trying again may help.
func Compile(ctx context.Context, file string, source []byte) ([]byte, error) {
	return compile(ctx, file, source, timeLimit)
}

func compile(ctx context.Context, file string, source []byte, limit time.Duration) ([]byte, error) {
	if !utf8.Valid(source) {
		return nil, guest.BuildErrorf("%s is not UTF-8 text; save it as UTF-8", file)
	}
	entry := entryName(file)
	files := libraries()
	files[entry] = strings.TrimPrefix(string(source), "\uFEFF")
	request, err := json.Marshal(map[string]any{"entry": entry, "files": files})
	if err != nil {
		return nil, fmt.Errorf("encoding the source: %w", err)
	}
	output, err := runDriver(ctx, request, limit)
	if err != nil {
		return nil, err
	}
	var reply struct {
		Module      []byte
		Diagnostics []guest.Diagnostic
	}
	if err := json.Unmarshal(output, &reply); err != nil {
		return nil, fmt.Errorf("reading the compiler's reply: %w", err)
	}
	if len(reply.Diagnostics) == 0 {
		return reply.Module, nil
	}
	for i := range reply.Diagnostics {
		if reply.Diagnostics[i].File == entry {
			reply.Diagnostics[i].File = file
		}
	}
	return nil, &guest.BuildError{Diagnostics: slices.Compact(reply.Diagnostics)}
}

var plainName = regexp.MustCompile(`^\w[\w-]*\.ts$`)

// entryName returns the name under which asc knows the source, and which the
// module's aborts report. asc would read an odd one as an option or a library.
func entryName(file string) string {
	if name := filepath.Base(file); plainName.MatchString(name) {
		return name
	}
	return "main.ts"
}

func runDriver(ctx context.Context, request []byte, limit time.Duration) ([]byte, error) {
	node, err := findNode(ctx)
	if err != nil {
		return nil, err
	}
	toolchain, err := Toolchain(ctx)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit, errTooSlow)
	defer cancel()
	var stdout bytes.Buffer
	var stderr head
	command := node.command(ctx, toolchain, script())
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(request), &stdout, &stderr
	err = command.Run()
	output, ready := bytes.CutPrefix(stdout.Bytes(), []byte(readyLine))
	switch {
	case err == nil:
		return output, nil
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case !ready || endedFromOutside(err):
		return nil, fmt.Errorf("running the AssemblyScript compiler in %s: %w: %s", toolchain, err, stderr.String())
	case strings.Contains(stderr.String(), "out of memory"):
		return nil, guest.BuildErrorf("the compiler ran out of memory; make the source smaller or its generic types less recursive")
	}
	return nil, guest.BuildErrorf("the compiler failed on this source: %s", crashCause(stderr.String()))
}

func endedFromOutside(err error) bool {
	exit, exited := errors.AsType[*exec.ExitError](err)
	if !exited {
		return true
	}
	status, _ := exit.Sys().(syscall.WaitStatus)
	return status.Signaled() &&
		slices.Contains([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP}, status.Signal())
}

var errorLine = regexp.MustCompile(`\w*Error\b.*`)

// crashCause picks the exception out of a crash report, whose stack says nothing to the source's author.
func crashCause(report string) string {
	return cmp.Or(errorLine.FindString(report), report)
}

// head keeps the start of what a process prints.
type head struct{ kept []byte }

func (h *head) Write(data []byte) (int, error) {
	const maxBytes = 4 << 10
	h.kept = append(h.kept, data[:min(len(data), maxBytes-len(h.kept))]...)
	return len(data), nil
}

func (h *head) String() string { return strings.TrimSpace(strings.ToValidUTF8(string(h.kept), "")) }
