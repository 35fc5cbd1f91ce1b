package builds

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/builder"
	"davit.dev/davit/controllers/internal/wake"
	"davit.dev/davit/internal/artifact"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
)

// Compiler builds a source, as builder.Build does.
type Compiler func(context.Context, builder.Source) (sandbox.Artifact, error)

// Local runs builds in child processes of the manager, a few at a time.
type Local struct {
	client  client.Writer
	compile Compiler
	changed wake.Signal[client.ObjectKey]
	running sync.WaitGroup
	// Builds that take milliseconds do not wait behind those that take seconds.
	quick, slow *lane

	mutex sync.Mutex
	tasks map[client.ObjectKey]*task // by Function
}

// task is one attempt at a build.
type task struct {
	name   string
	cancel context.CancelFunc
	ended  time.Time
	err    error
}

// NewLocal returns a Local, which the caller must Close.
func NewLocal(writer client.Writer, compile Compiler) *Local {
	return &Local{client: writer, compile: compile, quick: newLane(), slow: newLane(), tasks: map[client.ObjectKey]*task{}}
}

// Ensure implements Host.
func (l *Local) Ensure(_ context.Context, build Build) (Progress, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.release(build.Function, build.Name)
	if current := l.tasks[build.Function]; current != nil {
		if current.ended.IsZero() {
			return compiling("Compiling"), nil
		}
		delete(l.tasks, build.Function)
		if current.err == nil {
			// Its record has either just arrived or been deleted; the next look tells.
			return recheck(compiling("Compiling"), time.Millisecond), nil
		}
		if wait := time.Until(current.ended.Add(retryDelay)); wait > 0 {
			l.tasks[build.Function] = current
			return recheck(Broken(current.err.Error()), wait), nil
		}
	}
	l.start(build)
	return compiling("Compiling"), nil
}

func (l *Local) start(build Build) {
	ctx, cancel := context.WithCancel(context.Background())
	started := &task{name: build.Name, cancel: cancel}
	l.tasks[build.Function] = started
	lane := l.quick
	if build.Source.NeedsToolchain() {
		lane = l.slow
	}
	l.running.Go(func() {
		defer cancel()
		err := lane.run(ctx, build.Function.Namespace, func() error { return l.run(ctx, build) })
		l.mutex.Lock()
		started.ended, started.err = time.Now(), err
		l.mutex.Unlock()
		l.changed.Send(build.Function)
	})
}

func (l *Local) run(ctx context.Context, build Build) error {
	var record *corev1.ConfigMap
	built, err := l.compile(ctx, build.Source)
	if err == nil {
		record, err = artifact.NewConfigMap(build.recordMeta(), built.ABI, built.Bytes)
	}
	if failure, failed := errors.AsType[*guest.BuildError](err); failed {
		record, err = artifact.NewFailureConfigMap(build.recordMeta(), failure), nil
	}
	if err != nil {
		return err
	}
	if err := l.client.Create(ctx, record); client.IgnoreAlreadyExists(err) != nil {
		return fmt.Errorf("storing the result: %w", err)
	}
	return nil
}

// Release implements Host.
func (l *Local) Release(_ context.Context, function client.ObjectKey, keep string) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.release(function, keep)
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
func (l *Local) Changes() []source.Source {
	return []source.Source{l.changed.Source(func(_ context.Context, function client.ObjectKey) []reconcile.Request {
		return []reconcile.Request{{NamespacedName: function}}
	})}
}

func recheck(progress Progress, after time.Duration) Progress {
	progress.Recheck = after
	return progress
}
