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
	"regexp"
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
		return stayUp(ctx, env)
	}
	return showSamples(ctx, env)
}

// stayUp says how to reach the API server, and waits to be interrupted. The
// manager logs to a file, so that those lines stay on the screen.
func stayUp(ctx context.Context, env *testenv.Env) error {
	logs, err := os.Create("bin/manager.log")
	if err != nil {
		return err
	}
	defer logs.Close()

	return withManager(ctx, env.Kubeconfig, logs, func(ctx context.Context) error {
		fmt.Printf(`
Davit logs to %s and runs until you press Ctrl-C. In another terminal:

  export KUBECONFIG=%s
  export PATH=%s:$PATH
  kubectl apply -k %s
  kubectl get functions,executions -o wide

`, logs.Name(), shellWords(env.Kubeconfig), shellWords(os.Getenv("KUBEBUILDER_ASSETS")), samples)
		<-ctx.Done()
		return nil
	})
}

var plainWord = regexp.MustCompile(`^[\w./,-]+$`)

// shellWords joins words so that a shell reads them back as they are.
func shellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func say(message string) {
	fmt.Fprintln(os.Stderr, "==>", message)
}
