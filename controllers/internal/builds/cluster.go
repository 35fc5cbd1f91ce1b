package builds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/names"
)

// +kubebuilder:rbac:groups=batch,resources=jobs,verbs=get;list;watch;create;delete
// +kubebuilder:rbac:groups="",resources=events,verbs=list

// podlessRecheck is how often a Job without a pod is asked why.
const podlessRecheck = 5 * time.Second

// Cluster runs the builds that need a toolchain as Jobs, and the others locally.
type Cluster struct {
	client  owned.Client
	cache   cache.Cache
	images  pods.Images
	network pods.Network
	local   Host
}

// NewCluster returns the Cluster of a manager that has not started yet.
func NewCluster(ctx context.Context, c owned.Client, informers cache.Cache, images pods.Images,
	network pods.Network, local Host,
) (*Cluster, error) {
	cluster := &Cluster{client: c, cache: informers, images: images, network: network, local: local}
	return cluster, indexByOwner(ctx, informers, &batchv1.Job{})
}

// Ensure implements Host.
func (c *Cluster) Ensure(ctx context.Context, build Build) (Progress, error) {
	if !build.Source.NeedsToolchain() {
		return c.local.Ensure(ctx, build)
	}
	existing := &batchv1.Job{}
	found, err := c.client.Lookup(ctx, client.ObjectKey{Namespace: build.Function.Namespace, Name: build.Name}, existing)
	switch {
	case err != nil:
		return Progress{}, err
	case found && !owned.IsOurs(existing):
		return Progress{}, &owned.ConflictError{Kind: "Job", Name: build.Name}
	case found && outcome(existing) != nil:
		return c.retry(ctx, existing)
	}
	if err := c.prepare(ctx, build); err != nil {
		return Progress{}, err
	}
	if found {
		return c.observe(ctx, existing)
	}
	if err := c.client.Create(ctx, job(build, c.images)); err != nil {
		return Progress{}, fmt.Errorf("creating Job %s: %w", build.Name, err)
	}
	return compiling("Compiling in Job " + build.Name), nil
}

// prepare makes what a build's pod needs to start.
func (c *Cluster) prepare(ctx context.Context, build Build) error {
	if err := c.network.Enforce(ctx, c.client, networkPolicy(c.network, build.Function.Namespace)); err != nil {
		return err
	}
	if err := c.client.Ensure(ctx, publisher(build.Function.Namespace)...); err != nil {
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

// observe tells how an unfinished Job is doing.
func (c *Cluster) observe(ctx context.Context, job *batchv1.Job) (Progress, error) {
	problem, err := c.podProblem(ctx, job)
	podless := job.Status.Active == 0
	if err == nil && problem == "" && podless && time.Since(job.CreationTimestamp.Time) >= podlessRecheck {
		problem, err = c.refusal(ctx, job)
	}
	progress := compiling("Compiling in Job " + job.Name)
	if problem != "" {
		progress = Queued("The build is held up: " + problem)
	}
	if podless {
		progress.Recheck = podlessRecheck
	}
	return progress, err
}

// retry clears away a Job that ended and left no record. A compile error would
// have left one, so this failure is not the code's.
func (c *Cluster) retry(ctx context.Context, job *batchv1.Job) (Progress, error) {
	end := outcome(job)
	if end.Type == batchv1.JobComplete {
		return Queued("The artifact is gone; building it again"), c.client.Discard(ctx, job)
	}
	problem, err := c.podProblem(ctx, job)
	if err != nil {
		return Progress{}, err
	}
	progress := Broken(cmp.Or(problem, fmt.Sprintf("Job %s: %s", job.Name, end.Message)))
	if wait := time.Until(end.LastTransitionTime.Add(retryDelay)); wait > 0 {
		return recheck(progress, wait), nil
	}
	return progress, c.client.Discard(ctx, job)
}

func (c *Cluster) podProblem(ctx context.Context, job *batchv1.Job) (string, error) {
	return pods.Problem(ctx, c.client, job.Namespace, map[string]string{batchv1.ControllerUidLabel: string(job.UID)})
}

// refusal says why a Job's pod was not admitted. Only its events tell.
func (c *Cluster) refusal(ctx context.Context, job *batchv1.Job) (string, error) {
	var events corev1.EventList
	err := c.client.Live.List(ctx, &events, client.InNamespace(job.Namespace),
		client.MatchingFields{"involvedObject.uid": string(job.UID), "reason": "FailedCreate"})
	if err != nil {
		return "", fmt.Errorf("listing the events of Job %s: %w", job.Name, err)
	}
	if len(events.Items) == 0 {
		return "", nil
	}
	return events.Items[len(events.Items)-1].Message, nil
}

// outcome returns the condition with which a Job ended, or nil.
func outcome(job *batchv1.Job) *batchv1.JobCondition {
	for _, condition := range job.Status.Conditions {
		final := condition.Type == batchv1.JobComplete || condition.Type == batchv1.JobFailed
		if final && condition.Status == corev1.ConditionTrue {
			return &condition
		}
	}
	return nil
}

// Release implements Host.
func (c *Cluster) Release(ctx context.Context, function client.ObjectKey, keep string) error {
	var jobs batchv1.JobList
	if err := c.client.List(ctx, &jobs, ownedBy(function, names.ComponentBuild)...); err != nil {
		return fmt.Errorf("listing the Function's Jobs: %w", err)
	}
	sources, err := configMapsOf(ctx, c.client, function, names.ComponentBuild)
	needed := sourceName(keep)
	for _, job := range jobs.Items {
		if job.Name != keep {
			err = errors.Join(err, c.client.Discard(ctx, &job))
		} else if end := outcome(&job); end != nil && end.Type == batchv1.JobComplete {
			needed = ""
		}
	}
	for _, source := range sources {
		if source.Name != needed {
			err = errors.Join(err, c.client.Discard(ctx, &source))
		}
	}
	return errors.Join(err, c.local.Release(ctx, function, keep))
}

// Vacate implements Host.
func (c *Cluster) Vacate(ctx context.Context, namespace string) error {
	return c.client.Remove(ctx, append(publisher(namespace), networkPolicy(c.network, namespace))...)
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
	return append(c.local.Changes(),
		source.Kind[client.Object](c.cache, &batchv1.Job{}, handler.EnqueueRequestsFromMapFunc(Owner)),
		source.Kind[client.Object](c.cache, &corev1.Pod{}, handler.EnqueueRequestsFromMapFunc(ofPod)),
	)
}
