// Demo runs Davit in local mode on a temporary etcd and API server, for `make
// demo` and `make dev`. It runs in the checkout's root, with bin/davit built.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/go-logr/logr"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"davit.dev/davit/internal/testenv"
)

// exitInterrupted is the status that a shell gives a program ended by Ctrl-C.
const exitInterrupted = 130

func main() {
	stay := flag.Bool("stay", false, "apply no sample, and keep running until interrupted")
	flag.Parse()
	log.SetLogger(logr.Discard())

	// The signals stay caught to the end, so that a second Ctrl-C cannot cut the cleanup short.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	err := run(ctx, *stay)
	interrupted := ctx.Err() != nil
	stop()

	switch {
	case err == nil:
	case interrupted:
		os.Exit(exitInterrupted)
	default:
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, stay bool) (err error) {
	say("Starting etcd and kube-apiserver (a few seconds)")
	env, err := testenv.Start()
	if err != nil {
		return err
	}
	defer func() {
		say("Cleaning up")
		err = errors.Join(err, env.Stop())
	}()

	say("Starting davit manager --local")
	if stay {
		return withManager(ctx, env.Kubeconfig, os.Stderr, func(ctx context.Context) error { return invite(ctx, env) })
	}
	return showSamples(ctx, env)
}

// invite says how to reach the API server, and waits to be interrupted.
func invite(ctx context.Context, env *testenv.Env) error {
	fmt.Printf(`
Davit is running until you press Ctrl-C. In another terminal:

  export KUBECONFIG=%s
  export PATH=%s:$PATH
  kubectl apply -k %s
  kubectl get functions,executions -o wide

`, shellQuote(env.Kubeconfig), shellQuote(os.Getenv("KUBEBUILDER_ASSETS")), samples)
	<-ctx.Done()
	return nil
}

func shellQuote(text string) string {
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func say(message string) {
	fmt.Fprintln(os.Stderr, "==>", message)
}
