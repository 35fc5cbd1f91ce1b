package pool_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/pool"
)

const callsUp = `import endpoint from "mechanics:endpoint"; export default async () => (await endpoint("up")).body`

func newPool(t *testing.T, config pool.Config) *pool.Pool {
	t.Helper()
	p, err := pool.New(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func jobCalling(t *testing.T, url string) pool.Job {
	t.Helper()
	config, err := endpoint.NewConfig(map[string]endpoint.Endpoint{"up": {Method: "get", URLTemplate: url}})
	if err != nil {
		t.Fatal(err)
	}
	return pool.Job{ModuleSource: callsUp, Config: config}
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func wantError(t *testing.T, err error, kind pool.Kind, text string) {
	t.Helper()
	if failure, ok := errors.AsType[*pool.Error](err); !ok || failure.Kind != kind || !errors.Is(err, kind) ||
		!strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want %s with %q", err, kind, text)
	}
}

func await(t *testing.T, p *pool.Pool, holds func(pool.Stats) bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(p.Stats()); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the pool stayed at %+v", p.Stats())
		}
	}
}

func start(ctx context.Context, p *pool.Pool, job pool.Job) <-chan error {
	outcome := make(chan error, 1)
	go func() {
		_, err := p.Run(ctx, job)
		outcome <- err
	}()
	return outcome
}

func TestDefaults(t *testing.T) {
	cpus := runtime.GOMAXPROCS(0)
	want := pool.Stats{QueueCapacity: 64 * cpus, Workers: min(cpus, 4), DesiredWorkers: cpus, MaxRestarts: 16}
	if got := newPool(t, pool.Config{}).Stats(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestInvalidConfig(t *testing.T) {
	for field, config := range map[string]pool.Config{
		"Workers":          {Workers: -1},
		"RunTimeout":       {RunTimeout: math.MaxInt64},
		"Limits.MaxMemory": {Limits: pool.Limits{MaxMemory: -1}},
	} {
		_, err := pool.New(config)
		wantError(t, err, pool.ErrRuntimePool, "Config."+field)
	}
}

func TestExecutionErrors(t *testing.T) {
	p := newPool(t, pool.Config{Limits: pool.Limits{
		MaxExecutionTime: time.Minute, MaxLoopIterations: 50, MaxRecursionDepth: 20, MaxMemory: 32 << 20,
	}})
	for source, text := range map[string]string{
		``:                                     "must not be empty",
		`export default (`:                     "main.js:1:",
		`export default 7`:                     "Default export is not a function",
		`import "x"; export default () => 1`:   "Module not found",
		`export default () => { throw "no" }`:  "GuestError: ",
		`export default () => 1n`:              "BigInt",
		`export default () => { for (;;); }`:   "LoopLimit: Maximum loop iteration limit 50 exceeded",
		`export default function f() { f() }`:  "StackLimit: ",
		`export default () => "x".repeat(1e9)`: "MemoryLimit: ",
	} {
		_, err := p.Run(t.Context(), pool.Job{ModuleSource: source})
		wantError(t, err, pool.ErrExecution, text)
	}
	if stats := p.Stats(); stats.Restarts != 0 {
		t.Errorf("guests' faults counted as restarts: %+v", stats)
	}
}

func TestAJobThatCannotBeInterruptedTimesOut(t *testing.T) {
	p := newPool(t, pool.Config{Limits: pool.Limits{MaxExecutionTime: 100 * time.Millisecond}})
	_, err := p.Run(t.Context(), pool.Job{ModuleSource: `export default () => new Array(2**32-1).indexOf(1)`})
	wantError(t, err, pool.ErrExecution, "Timeout: Maximum execution time exceeded")
	if stats := p.Stats(); stats.Restarts != 0 {
		t.Errorf("a guest's fault counted as a restart: %+v", stats)
	}
}

func TestJobsShareNothingAndLog(t *testing.T) {
	p := newPool(t, pool.Config{Workers: 1})
	var logs []string
	job := pool.Job{
		ModuleSource: `export default (arg) => { console.warn("hi"); return [arg, globalThis.n = (globalThis.n ?? 0) + 1] }`,
		Log:          func(level, message string) { logs = append(logs, level+" "+message) },
	}
	for range 2 {
		if output, err := p.TryRun(t.Context(), job); err != nil || string(output) != "[null,1]" {
			t.Errorf("got %s, %v", output, err)
		}
	}
	if got := strings.Join(logs, ","); got != "warn hi,warn hi" {
		t.Errorf("got logs %q", got)
	}
}

func TestAFullQueueAndClose(t *testing.T) {
	p := newPool(t, pool.Config{
		Workers: 1, QueueCapacity: 1, EnqueueTimeout: 20 * time.Millisecond, Limits: pool.Limits{MaxExecutionTime: time.Minute},
	})
	endless := pool.Job{ModuleSource: `export default () => new Array(2**32-1).indexOf(1)`}
	ctx, cancel := context.WithCancel(t.Context())
	running := start(ctx, p, endless)
	await(t, p, func(s pool.Stats) bool { return s.Running == 1 })
	queued := start(t.Context(), p, endless)
	await(t, p, func(s pool.Stats) bool { return s.Queued == 1 })

	_, err := p.TryRun(t.Context(), endless)
	wantError(t, err, pool.ErrQueueFull, "full")
	_, err = p.Run(t.Context(), endless)
	wantError(t, err, pool.ErrQueueTimeout, "20ms")

	go p.Close()
	wantError(t, <-queued, pool.ErrCanceled, "closed")
	_, err = p.Run(t.Context(), endless)
	wantError(t, err, pool.ErrPoolClosed, "closed")
	if stats := p.Stats(); !stats.Closed || stats.Running != 1 {
		t.Errorf("Close did not let the running job go on: %+v", stats)
	}

	cancel()
	if err := <-running; !errors.Is(err, pool.ErrCanceled) || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTimeoutsAndSizesOfThePool(t *testing.T) {
	silent := jobCalling(t, serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	_, err := newPool(t, pool.Config{RunTimeout: 300 * time.Millisecond}).Run(t.Context(), silent)
	wantError(t, err, pool.ErrRunTimeout, "300ms")
	_, err = newPool(t, pool.Config{HTTPTimeout: 30 * time.Millisecond}).Run(t.Context(), silent)
	wantError(t, err, pool.ErrExecution, "30ms")

	wordy := jobCalling(t, serve(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "12345") }))
	_, err = newPool(t, pool.Config{ResponseMaxBytes: 4}).Run(t.Context(), wordy)
	wantError(t, err, pool.ErrExecution, "exceeds configured max bytes")
}

func TestTheDefaultTransportKeepsAJobToItsHosts(t *testing.T) {
	var connections atomic.Int32
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/away" {
			// The same server, under a name that the job does not have.
			http.Redirect(w, r, "http://"+strings.Replace(r.Host, "127.0.0.1", "localhost", 1), http.StatusFound)
			return
		}
		_, _ = io.WriteString(w, "1")
	}))
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	server.Start()
	defer server.Close()

	p := newPool(t, pool.Config{})
	for i := range 3 {
		if output, err := p.Run(t.Context(), jobCalling(t, fmt.Sprint(server.URL, "/", i))); err != nil || string(output) != "1" {
			t.Errorf("got %s, %v", output, err)
		}
	}
	if connections.Load() != 1 {
		t.Errorf("three jobs opened %d connections", connections.Load())
	}
	_, err := p.Run(t.Context(), jobCalling(t, server.URL+"/away"))
	wantError(t, err, pool.ErrExecution, "EgressDenied: ")
}

type transportFunc func(*http.Request) (*http.Response, error)

func (f transportFunc) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestAReplacedTransport(t *testing.T) {
	p := newPool(t, pool.Config{Transport: transportFunc(func(r *http.Request) (*http.Response, error) {
		recorder := httptest.NewRecorder()
		_, _ = fmt.Fprintf(recorder, "%q", r.URL)
		return recorder.Result(), nil
	})})
	if output, err := p.Run(t.Context(), jobCalling(t, "https://api.test/x")); err != nil || string(output) != `"https://api.test/x"` {
		t.Errorf("got %s, %v", output, err)
	}
}

func TestJobJSON(t *testing.T) {
	const valid = `{"module_source":"export default 1","arg":{"n":1},` +
		`"config":{"endpoints":{"up":{"method":"get","url_template":"https://api.test/"}}}}`
	var job, again pool.Job
	if err := json.Unmarshal([]byte(valid), &job); err != nil {
		t.Fatal(err)
	}
	written, err := json.Marshal(job)
	if err = errors.Join(err, json.Unmarshal(written, &again)); err != nil || string(again.Arg) != `{"n":1}` ||
		again.Config.Hosts()[0] != "api.test" {
		t.Errorf("%s came back as %+v, %v", written, again, err)
	}
	for old, broken := range map[string]string{
		`"arg"`:           `"args"`,
		`"module_source"`: `"Module_Source"`,
		`"endpoints"`:     `"endpoint"`,
		`"url_template"`:  `"urlTemplate"`,
		`"get"`:           `"BREW"`,
	} {
		err := json.Unmarshal([]byte(strings.Replace(valid, old, broken, 1)), new(pool.Job))
		if err == nil || !strings.Contains(err.Error(), strings.Trim(broken, `"`)) {
			t.Errorf("with %s: got %v", broken, err)
		}
	}
}
