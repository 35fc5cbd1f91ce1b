package runners

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"

	"k8s.io/apimachinery/pkg/util/rand"
	"k8s.io/client-go/rest"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/runner"
)

// Local runs each runner in this process, on a loopback port of its own.
type Local struct {
	config    *rest.Config
	transport func(namespace string) http.RoundTripper
	logger    *slog.Logger
	faults    faults
	running   sync.WaitGroup

	mutex sync.Mutex
	ports map[string]*port // by namespace
	// alive names the processes that have not returned, draining ones included.
	alive map[string]bool
}

// port outlives its processes, so that a Function's URL survives a change of
// its Tenant and callers wait in the backlog meanwhile.
type port struct {
	listener *net.TCPListener
	process  *process
}

// process is one run of a runner.
type process struct {
	settings string
	stop     context.CancelFunc
	ready    bool
	failure  error
}

// NewLocal returns a Local, which the caller must Close. transport may be nil.
func NewLocal(config *rest.Config, transport func(namespace string) http.RoundTripper, logger *slog.Logger) *Local {
	if transport == nil {
		transport = func(string) http.RoundTripper { return nil }
	}
	return &Local{config: config, transport: transport, logger: logger, ports: map[string]*port{}, alive: map[string]bool{}}
}

// settings fingerprints the part of a Tenant that a local runner heeds.
func settings(tenant v1alpha1.TenantSpec) string {
	tenant.Runner, tenant.Executions = v1alpha1.RunnerSpec{}, v1alpha1.ExecutionPolicy{}
	return owned.Hash(tenant)
}

// Ensure implements Host.
func (l *Local) Ensure(_ context.Context, spec Spec) error {
	if err := l.ensure(spec); err != nil {
		return l.faults.record(spec.Namespace, err)
	}
	return nil
}

func (l *Local) ensure(spec Spec) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	current := l.ports[spec.Namespace]
	if current == nil {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			return fmt.Errorf("opening a port: %w", err)
		}
		current = &port{listener: listener}
		l.ports[spec.Namespace] = current
	}
	if old := current.process; old != nil {
		if old.failure == nil && old.settings == settings(spec.Tenant) {
			return nil
		}
		old.stop()
		current.process = nil
		if old.failure != nil {
			return old.failure // The retry starts another, after a backoff.
		}
	}
	listener, err := share(current.listener)
	if err != nil {
		return fmt.Errorf("opening a port: %w", err)
	}
	current.process = l.start(spec, listener)
	return nil
}

// share returns a listener on the same socket, which may be closed separately.
func share(listener *net.TCPListener) (net.Listener, error) {
	file, err := listener.File()
	if err != nil {
		return nil, err
	}
	shared, err := net.FileListener(file)
	return shared, errors.Join(err, file.Close())
}

func (l *Local) start(spec Spec, listener net.Listener) *process {
	ctx, stop := context.WithCancel(context.Background())
	started := &process{settings: settings(spec.Tenant), stop: stop}
	name := "local-" + rand.String(10)
	l.alive[name] = true
	update := func(change func()) {
		l.mutex.Lock()
		change()
		l.mutex.Unlock()
		l.faults.changed.Send(spec.Namespace)
	}
	l.running.Go(func() {
		err := runner.Run(ctx, l.config, runner.Options{
			Namespace:    spec.Namespace,
			Name:         name,
			Listener:     listener,
			Tenant:       spec.Tenant,
			FollowTenant: true,
			Transport:    l.transport(spec.Namespace),
			Logger:       l.logger.With("namespace", spec.Namespace),
			Ready: func() {
				l.faults.clear(spec.Namespace)
				update(func() { started.ready = true })
			},
		})
		update(func() {
			delete(l.alive, name)
			started.ready, started.failure = false, errors.Join(errors.New("it stopped"), err)
		})
	})
	return started
}

// Remove implements Host.
func (l *Local) Remove(_ context.Context, namespace string) error {
	l.faults.clear(namespace)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	current := l.ports[namespace]
	if current == nil {
		return nil
	}
	delete(l.ports, namespace)
	return current.close()
}

func (p *port) close() error {
	if p.process != nil {
		p.process.stop()
	}
	return p.listener.Close()
}

// Close stops every runner, and waits until they have finished their calls.
func (l *Local) Close() (err error) {
	l.mutex.Lock()
	for _, current := range l.ports {
		err = errors.Join(err, current.close())
	}
	clear(l.ports)
	l.mutex.Unlock()
	l.running.Wait()
	return err
}

// State implements Host.
func (l *Local) State(_ context.Context, spec Spec) (State, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	state := State{Replicas: v1alpha1.RunnerStatus{Replicas: 1}, Verdict: waiting(starting)}
	if verdict, faulty := l.faults.verdict(spec.Namespace); faulty {
		state.Verdict = verdict
	}
	current := l.ports[spec.Namespace]
	if current == nil {
		return state, nil
	}
	state.URL = "http://" + current.listener.Addr().String()
	if process := current.process; process != nil && process.ready {
		state.Replicas.ReadyReplicas = 1
		if process.settings == settings(spec.Tenant) {
			state.Verdict = upToDate
		}
	}
	return state, nil
}

// Lost implements Host.
func (l *Local) Lost(_ context.Context, _, runner string) (bool, error) {
	name, _, _ := strings.Cut(runner, "@")
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return !l.alive[name], nil
}

// Changes implements Host.
func (l *Local) Changes(requests Requests) []source.Source {
	return []source.Source{l.faults.changed.Source(requests)}
}
