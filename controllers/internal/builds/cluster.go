package builds

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/names"
)

// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;delete

// Cluster runs the builds that need a toolchain or a registry as Jobs, and the others locally.
type Cluster struct {
	client   owned.Client
	cache    cache.Cache
	images   pods.Images
	network  pods.Network
	local    Host
	attempts attempts
}

// NewCluster returns the Cluster of a manager that has not started yet.
func NewCluster(ctx context.Context, c owned.Client, informers cache.Cache, images pods.Images,
	network pods.Network, limits Limits, local Host,
) (*Cluster, error) {
	cluster := &Cluster{
		client: c, cache: informers, images: images, network: network, local: local, attempts: attempts{lane: newLane(limits)},
	}
	return cluster, indexByOwner(ctx, informers, &batchv1.Job{})
}

// Ensure implements Host.
func (c *Cluster) Ensure(ctx context.Context, build Build) (Progress, error) {
	if !build.isSlow() {
		return c.local.Ensure(ctx, build)
	}
	progress, err := c.ensureJob(ctx, build)
	progress.Verdict.Message = pods.Advise(progress.Verdict.Message, resourcesField)
	return progress, err
}

func (c *Cluster) ensureJob(ctx context.Context, build Build) (Progress, error) {
	current, err := c.attempts.of(ctx, c.client, build)
	if err != nil {
		return Progress{}, err
	}
	bounds, err := pods.ReadBounds(ctx, c.client, build.Function.Namespace)
	if err != nil {
		return Progress{}, err
	}
	wanted, misfit := job(build, bounds, c.images)
	existing := &batchv1.Job{}
	found, err := c.client.Lookup(ctx, client.ObjectKey{Namespace: build.Function.Namespace, Name: build.Name}, existing)
	switch {
	case err != nil:
		return Progress{}, err
	case !found && misfit != nil:
		current.leave()
		verdict := conditions.Stalled(v1alpha1.ReasonInvalidSpec, "No build pod fits the namespace: "+misfit.Error())
		return Progress{Phase: v1alpha1.FunctionPending, Verdict: verdict}, nil
	case !found:
		return c.start(ctx, current, build, wanted), nil
	case !owned.IsOurs(existing):
		current.leave()
		return Progress{}, &owned.ConflictError{Kind: "Job", Name: build.Name}
	}
	switch end, err := c.ending(ctx, existing); {
	case err != nil:
		return Progress{}, err
	case end != nil:
		current.leave()
		return c.retry(ctx, current, existing, end)
	case misfit != nil || isMisplaced(existing, wanted):
		return Queued("The build's pod must move or change its size; building again"), c.client.Redo(ctx, existing)
	}
	if current.ticket == nil {
		current.ticket = c.attempts.lane.occupy(existing.Namespace)
	}
	if err := c.prepare(ctx, build); err != nil {
		return Progress{}, err
	}
	return c.observe(ctx, current, existing)
}

// start creates a build's Job when its turn has come. One that cannot be
// created gives up its slot, or a namespace's quota would hold up all others.
func (c *Cluster) start(ctx context.Context, current *attempt, build Build, wanted *batchv1.Job) Progress {
	if pause, pausing := current.pause(); pausing {
		return pause
	}
	if !c.attempts.admit(current, build.Function) {
		limits := c.attempts.lane.limits
		return Queued(fmt.Sprintf("Waiting for other builds to end: the limit is %d at once in a namespace, and %d in all",
			limits.PerNamespace, limits.Total))
	}
	if err := c.create(ctx, build, wanted); err != nil {
		current.leave()
		current.add(err, time.Now())
		return recheck(Broken(err), current.delay)
	}
	return current.running("Building in Job " + build.Name)
}

func (c *Cluster) create(ctx context.Context, build Build, wanted *batchv1.Job) error {
	if err := c.prepare(ctx, build); err != nil {
		return err
	}
	if err := c.client.Create(ctx, wanted); err != nil {
		return fmt.Errorf("creating Job %s: %w", build.Name, err)
	}
	return nil
}

// prepare makes what a build's pod needs to start.
func (c *Cluster) prepare(ctx context.Context, build Build) error {
	if err := c.network.Enforce(ctx, c.client, networkPolicy(build.Function.Namespace, build.tenant)); err != nil {
		return err
	}
	if err := c.client.Ensure(ctx, publisher(build.Function.Namespace)...); err != nil || build.pulls() {
		return err
	}
	wanted, existing := sourceConfigMap(build), ConfigMapMetadata()
	found, err := c.client.Lookup(ctx, client.ObjectKeyFromObject(wanted), existing)
	switch {
	case err != nil:
		return err
	case found && !owned.IsOurs(existing):
		return &owned.ConflictError{Kind: "ConfigMap", Name: wanted.Name}
	case found:
		return nil
	}
	if err := c.client.Create(ctx, wanted); err != nil {
		return fmt.Errorf("creating ConfigMap %s: %w", wanted.Name, err)
	}
	return nil
}

// Release implements Host.
func (c *Cluster) Release(ctx context.Context, function client.ObjectKey, current Current) error {
	var jobs batchv1.JobList
	if err := c.client.List(ctx, &jobs, ownedBy(function, names.ComponentBuild)...); err != nil {
		return fmt.Errorf("listing the Function's Jobs: %w", err)
	}
	sources, err := configMapsOf(ctx, c.client, function, names.ComponentBuild)
	// A Job keeps its slot to its end, which comes a moment after its outcome.
	needed, unfinished := sourceName(current.Name), false
	for _, job := range jobs.Items {
		if job.Name != current.Name || !current.Hosted && c.lingers(ctx, &job) {
			err = errors.Join(err, c.client.Discard(ctx, &job))
		} else {
			unfinished = outcome(&job) == nil
		}
	}
	if !current.Hosted && !unfinished {
		needed = ""
		c.attempts.forget(function, "")
	} else {
		c.attempts.forget(function, current.Name)
	}
	for _, source := range sources {
		if source.Name != needed {
			err = errors.Join(err, c.client.Discard(ctx, &source))
		}
	}
	return errors.Join(err, c.local.Release(ctx, function, current))
}

// lingers reports whether only an injected sidecar keeps a Job from ending. It
// would hold its slot and its quota until the deadline.
func (c *Cluster) lingers(ctx context.Context, job *batchv1.Job) bool {
	var list corev1.PodList
	if outcome(job) != nil || c.client.List(ctx, &list, client.InNamespace(job.Namespace), podLabels(job)) != nil {
		return false
	}
	return slices.ContainsFunc(list.Items, func(pod corev1.Pod) bool {
		published, kept := false, false
		for _, container := range pod.Status.ContainerStatuses {
			ended := container.State.Terminated != nil
			published = published || container.Name == publishStep && ended
			kept = kept || container.Name != publishStep && container.Name != compileStep && !ended
		}
		return published && kept
	})
}

// Vacate implements Host.
func (c *Cluster) Vacate(ctx context.Context, namespace string) error {
	return c.client.Remove(ctx, append(publisher(namespace), networkPolicy(namespace, v1alpha1.TenantSpec{}))...)
}

// Changes implements Host.
func (c *Cluster) Changes() []source.Source {
	ofPod := func(ctx context.Context, pod client.Object) []reconcile.Request {
		name, job := pod.GetLabels()[batchv1.JobNameLabel], &batchv1.Job{}
		if c.client.Get(ctx, client.ObjectKey{Namespace: pod.GetNamespace(), Name: name}, job) != nil {
			return nil
		}
		return Owner(ctx, job)
	}
	everywhere := func(ctx context.Context) []reconcile.Request { return c.building(ctx, metav1.NamespaceAll) }
	sources := slices.Concat(c.local.Changes(), pods.BoundsChanges(c.cache, c.building), c.network.Changes(everywhere))
	return append(sources, c.attempts.called.Source(itself),
		source.Kind[client.Object](c.cache, &batchv1.Job{}, handler.EnqueueRequestsFromMapFunc(Owner)),
		source.Kind[client.Object](c.cache, &corev1.Pod{}, handler.EnqueueRequestsFromMapFunc(ofPod)),
	)
}

// building returns the Functions of a namespace, or of all, that have a Job or wait for one.
func (c *Cluster) building(_ context.Context, namespace string) (requests []reconcile.Request) {
	c.attempts.mutex.Lock()
	defer c.attempts.mutex.Unlock()
	for function := range c.attempts.byFunction {
		if namespace == metav1.NamespaceAll || function.Namespace == namespace {
			requests = append(requests, reconcile.Request{NamespacedName: function})
		}
	}
	return requests
}
