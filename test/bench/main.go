// Bench measures Davit as shipped beside its peer or its floor, and prints a
// Markdown table. Run it with `make bench`.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"syscall"
	"time"

	"github.com/go-logr/logr"
	"sigs.k8s.io/controller-runtime/pkg/log"
)

var (
	only      = flag.String("only", "", "run the groups whose name matches this regular expression")
	rounds    = flag.Int("rounds", 5, "how often to alternate between Davit and what it is compared with")
	duration  = flag.Duration("duration", time.Second, "how long each run of wrk lasts, in whole seconds")
	functions = flag.Int("functions", 1000, "how many Functions share one runner")
	onNode    = flag.Bool("node", false, "measure what needs pods, in the cluster of KUBECONFIG, and nothing else")
)

var groups = []struct {
	name    string
	measure func(*lab)
}{
	{"js", measureJavaScript},
	{"wasm", measureWASM},
	{"endpoint", measureEndpoint},
	{"compute", measureCompute},
	{"waiting", measureWaiting},
	{"many", measureManyFunctions},
	{"wasi", measureWASI},
	{"payload", measurePayloads},
	{"endurance", measureEndurance},
	{"overload", measureOverload},
	{"executions", measureExecutions},
}

func main() {
	flag.Parse()
	log.SetLogger(logr.Discard())
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	defer func() {
		if raised := recover(); raised != nil {
			failed, ok := raised.(failure)
			if !ok {
				panic(raised)
			}
			err = failed
		}
	}()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if *onNode {
		measureBuildJobs(ctx)
		return nil
	}
	wanted := must(regexp.Compile(*only))
	l := &lab{ctx: ctx}
	defer l.unwind(0)
	l.open()
	printHeader()
	for _, group := range groups {
		if wanted.MatchString(group.name) {
			shared := len(l.cleanups)
			group.measure(l)
			l.unwind(shared)
		}
	}
	return nil
}

// failure ends the run: a figure that came with an error would mislead.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
