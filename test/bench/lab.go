package main

import (
	"context"
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"davit.dev/davit/internal/testenv"
)

//go:embed testdata
var files embed.FS

func file(name string) string { return string(must(files.ReadFile("testdata/" + name))) }

// lab is a real API server with Davit's manager. It has no kubelet, so the lab
// starts each runner itself, as the manager's Deployment describes it.
type lab struct {
	ctx      context.Context
	env      *testenv.Env
	dir      string
	cleanups []func()
}

func (l *lab) open() {
	l.dir = must(os.MkdirTemp("", "davit-bench-"))
	l.later(func() { _ = os.RemoveAll(l.dir) })
	l.env = must(testenv.Start())
	l.later(func() { _ = l.env.Stop() })
	l.start(nil, "bin/davit", "manager", "--kubeconfig", l.env.Kubeconfig, "--runner-image=unused", "--builder-image=unused")
	l.unpackProgram()
}

// unpackProgram gives runners their own copy, since pages shared with the manager
// would flatter their memory. It writes in pieces, as unpacking an image does: one
// large write would have the kernel cache, and later map, 2 MiB at a time.
func (l *lab) unpackProgram() {
	copied := must(os.OpenFile(l.path("davit"), os.O_CREATE|os.O_WRONLY, 0o700))
	for piece := range slices.Chunk(must(os.ReadFile("bin/davit")), 32<<10) {
		must(copied.Write(piece))
	}
	check(copied.Close())
}

func (l *lab) path(name string) string { return filepath.Join(l.dir, name) }

func (l *lab) write(name, content string) string {
	check(os.MkdirAll(filepath.Dir(l.path(name)), 0o700))
	check(os.WriteFile(l.path(name), []byte(content), 0o600))
	return l.path(name)
}

func (l *lab) later(cleanup func()) { l.cleanups = append(l.cleanups, cleanup) }

// unwind runs all cleanups but the first few, newest first.
func (l *lab) unwind(keep int) {
	for last := len(l.cleanups) - 1; last >= keep; last-- {
		cleanup := l.cleanups[last]
		l.cleanups = l.cleanups[:last]
		cleanup()
	}
}

// Helper and Fatalf let the lab build guests as a test does.
func (*lab) Helper() {}

func (*lab) Fatalf(format string, args ...any) { check(fmt.Errorf(format, args...)) }

func eventually(ctx context.Context, attempt func() error) {
	deadline := time.Now().Add(time.Minute)
	for err := attempt(); err != nil; err = attempt() {
		if check(ctx.Err()); time.Now().After(deadline) {
			check(err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}
