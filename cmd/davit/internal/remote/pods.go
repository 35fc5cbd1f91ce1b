package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/tools/cache"

	"davit.dev/davit/internal/names"
)

// reconnectDelay passes between the end of a pod's stream and the next try.
const reconnectDelay = time.Second

func selectRunners(options *metav1.ListOptions) {
	options.LabelSelector = labels.Set{names.LabelManagedBy: names.ManagedBy, names.LabelComponent: names.ComponentRunner}.String()
	// A pod that has not started has no log, and an evicted one has lost it.
	options.FieldSelector = "status.phase=" + string(corev1.PodRunning)
}

// replicas reads the logs of a namespace's runner pods.
type replicas struct {
	*Namespace
	request LogRequest
	logs    map[string]*podLog
	// output is held while the request's functions run.
	output sync.Mutex
}

func (n *Namespace) podLogs(ctx context.Context, request LogRequest) error {
	var options metav1.ListOptions
	selectRunners(&options)
	pods, err := n.core.Pods(n.name).List(ctx, options)
	if err != nil {
		return fmt.Errorf("listing the runner's pods: %w", err)
	}
	if len(pods.Items) == 0 {
		request.Warn(fmt.Errorf("no runner pod is running in the namespace %s", n.name))
	}
	r := &replicas{Namespace: n, request: request, logs: map[string]*podLog{}}
	backlog, failures := r.backlog(ctx, pods.Items)
	if err := request.printBacklog(backlog); err != nil {
		return err
	}
	if !request.Follow || slices.ContainsFunc(failures, apierrors.IsForbidden) {
		return errors.Join(failures...)
	}
	return r.follow(ctx)
}

func (r *replicas) logOf(pod string) *podLog {
	if r.logs[pod] == nil {
		r.logs[pod] = &podLog{pods: r.core.Pods(r.name), pod: pod, function: r.request.Function, cursor: r.request.Since}
	}
	return r.logs[pod]
}

// backlog returns what it could read, also if some pods failed.
func (r *replicas) backlog(ctx context.Context, pods []corev1.Pod) ([]Line, []error) {
	lines, failures := make([][]Line, len(pods)), make([]error, len(pods))
	var reading sync.WaitGroup
	for i, pod := range pods {
		log := r.logOf(pod.Name)
		reading.Go(func() {
			failures[i] = readFailure(pod.Name, log.read(ctx, false, func(line Line) { lines[i] = append(lines[i], line) }))
		})
	}
	reading.Wait()
	return slices.Concat(lines...), failures
}

// readFailure overlooks a pod that has gone.
func readFailure(pod string, err error) error {
	if err == nil || apierrors.IsNotFound(err) {
		return nil
	}
	return fmt.Errorf("reading the log of %s: %w", pod, err)
}

// follow streams from each pod, present or future, for as long as it exists.
func (r *replicas) follow(ctx context.Context) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	var streams sync.WaitGroup
	retire := map[string]context.CancelFunc{}
	_, informer := cache.NewInformerWithOptions(cache.InformerOptions{
		ListerWatcher: cache.NewFilteredListWatchFromClient(r.core.RESTClient(), "pods", r.name, selectRunners),
		ObjectType:    &corev1.Pod{},
		Handler: cache.ResourceEventHandlerFuncs{
			AddFunc: func(object any) {
				log := r.logOf(object.(*corev1.Pod).Name)
				exists, gone := context.WithCancel(ctx)
				retire[log.pod] = gone
				streams.Go(func() { r.stream(ctx, exists, log, end) })
			},
			DeleteFunc: func(object any) {
				if name, err := cache.DeletionHandlingObjectToName(object); err == nil && retire[name.Name] != nil {
					retire[name.Name]()
					delete(retire, name.Name)
					delete(r.logs, name.Name)
				}
			},
		},
	})
	informer.RunWithContext(ctx)
	streams.Wait()
	return context.Cause(ctx)
}

// stream reconnects after a restart or a broken connection, until exists ends.
// A stream that is open by then is read to its end.
func (r *replicas) stream(ctx, exists context.Context, log *podLog, fail func(error)) {
	warned := false
	wait.Until(func() {
		err := readFailure(log.pod, log.read(ctx, true, func(line Line) {
			r.output.Lock()
			defer r.output.Unlock()
			if err := r.request.Print(line); err != nil {
				fail(err)
			}
		}))
		if err != nil && !warned && exists.Err() == nil {
			r.output.Lock()
			defer r.output.Unlock()
			r.request.Warn(err)
		}
		warned = err != nil
	}, reconnectDelay, exists.Done())
}
