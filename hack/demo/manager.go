package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"
)

// shutdownGrace is how long the manager may take to stop before it is killed.
const shutdownGrace = 15 * time.Second

// withManager runs `davit manager --local` for as long as work takes. If the
// manager ends first, work's context ends too and the error says why.
func withManager(ctx context.Context, kubeconfig string, logs io.Writer, work func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	group, ctx := errgroup.WithContext(ctx)

	manager := exec.CommandContext(ctx, "bin/davit", "manager", "--local")
	manager.Env = append(os.Environ(), "KUBECONFIG="+kubeconfig)
	manager.Stderr = logs
	// A process group of its own keeps Ctrl-C away from it, so that things stop in order.
	manager.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	manager.Cancel = func() error { return manager.Process.Signal(syscall.SIGTERM) }
	manager.WaitDelay = shutdownGrace

	group.Go(func() error {
		err := manager.Run()
		switch {
		case ctx.Err() != nil:
			return nil
		case err != nil:
			return fmt.Errorf("running the manager: %w", err)
		default:
			return errors.New("the manager stopped by itself")
		}
	})
	group.Go(func() error {
		defer stop()
		return work(ctx)
	})
	return group.Wait()
}
