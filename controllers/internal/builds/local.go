package builds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

// Compiler builds a source, as builder.Build does.
type Compiler func(context.Context, builder.Source) (builder.Artifact, error)

// localLimits apply to each of Local's lanes. No namespace can fill one.
var localLimits = Limits{Total: 4, PerNamespace: 2}

// Local runs builds in child processes of the manager, a few at a time.
type Local struct {
	client  owned.Client
	compile Compiler
	changed wake.Signal[client.ObjectKey]
	running sync.WaitGroup
	// Builds that take milliseconds do not wait behind those that take seconds.
	quick, slow *lane

	mutex sync.Mutex
	tasks map[client.ObjectKey]*task // by Function
}

// task is the attempts at one build.
type task struct {
	name   string
	cancel context.CancelFunc
	busy   bool
	// stored says that the last attempt left a record.
	stored bool
	setbacks
}

// NewLocal returns a Local, which the caller must Close.
func NewLocal(c owned.Client, compile Compiler) *Local {
	return &Local{
		client: c, compile: compile, quick: newLane(localLimits), slow: newLane(localLimits), tasks: map[client.ObjectKey]*task{},
	}
}

// Ensure implements Host.
func (l *Local) Ensure(_ context.Context, build Build) (Progress, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.release(build.Function, build.Name)
	current := cmp.Or(l.tasks[build.Function], &task{name: build.Name})
	l.tasks[build.Function] = current
	if pause, pausing := current.pause(); pausing {
		return pause, nil
	}
	progress := current.running("Compiling")
	if current.stored {
		// Its record has either just arrived or been deleted; the next look tells.
		current.stored, progress.Recheck = false, time.Millisecond
	} else if !current.busy {
		l.start(current, build)
	}
	return progress, nil
}

func (l *Local) start(current *task, build Build) {
	ctx, cancel := context.WithCancel(context.Background())
	current.cancel, current.busy = cancel, true
	lane := l.quick
	if build.isSlow() {
		lane = l.slow
	}
	l.running.Go(func() {
		defer cancel()
		err := lane.run(ctx, build.Function.Namespace, func() error { return l.run(ctx, build) })
		l.mutex.Lock()
		current.busy, current.stored = false, err == nil
		if err != nil {
			current.add(err, time.Now())
		}
		l.mutex.Unlock()
		l.changed.Send(build.Function)
	})
}

func (l *Local) run(ctx context.Context, build Build) error {
	from, fromErr := l.remote(ctx, build.Function.Namespace, build.From)
	to, toErr := l.remote(ctx, build.Function.Namespace, build.To)
	if err := errors.Join(fromErr, toErr); err != nil {
		return err
	}
	record, err := artifact.Route{From: from, To: to}.Record(ctx, build.recordMeta(), func(pulled []byte) (guest.ABI, []byte, error) {
		if build.pulls() {
			build.Source.Code = pulled
		}
		built, err := l.compile(sandbox.ForTenant(ctx, build.Function.Namespace), build.Source)
		return guest.ABI(built.ABI), built.Bytes, err
	})
	if err != nil {
		return err
	}
	if err := l.client.Create(ctx, record); client.IgnoreAlreadyExists(err) != nil {
		return fmt.Errorf("storing the result: %w", err)
	}
	return nil
}

// remote returns a Location with its Secret, or nil for none. Only local mode
// gets here with one: in a cluster, such builds are Jobs.
func (l *Local) remote(ctx context.Context, namespace string, location Location) (*artifact.Remote, error) {
	if location.Reference == "" {
		return nil, nil
	}
	var secret corev1.Secret
	if location.Secret != "" {
		if err := l.client.Live.Get(ctx, client.ObjectKey{Namespace: namespace, Name: location.Secret}, &secret); err != nil {
			return nil, fmt.Errorf("reading Secret %s: %w", location.Secret, err)
		}
	}
	return &artifact.Remote{Reference: location.Reference, Secret: secret.Data}, nil
}

// Release implements Host.
func (l *Local) Release(_ context.Context, function client.ObjectKey, current Current) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if current.Settled {
		current.Name = ""
	}
	l.release(function, current.Name)
	return nil
}

func (l *Local) release(function client.ObjectKey, keep string) {
	if current := l.tasks[function]; current != nil && current.name != keep {
		current.cancel()
		delete(l.tasks, function)
	}
}

// Vacate implements Host. Local builds share nothing.
func (*Local) Vacate(context.Context, string) error { return nil }

// Close ends every build, and waits for their processes.
func (l *Local) Close() {
	l.mutex.Lock()
	for function := range l.tasks {
		l.release(function, "")
	}
	l.mutex.Unlock()
	l.running.Wait()
}

// Changes implements Host.
func (l *Local) Changes() []source.Source { return []source.Source{l.changed.Source(itself)} }
