package builds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/controllers/internal/pods"
)

// +kubebuilder:rbac:groups="",resources=events,verbs=list

// podlessRecheck is how often a Job without a pod is asked why.
const podlessRecheck = 5 * time.Second

// observe tells how an unfinished Job is doing.
func (c *Cluster) observe(ctx context.Context, current *attempt, job *batchv1.Job) (Progress, error) {
	problem, err := c.podProblem(ctx, job)
	podless := job.Status.Active == 0
	if err == nil && problem == "" && podless && time.Since(job.CreationTimestamp.Time) >= podlessRecheck {
		problem, err = c.refusal(ctx, job)
	}
	progress := current.running("Building in Job " + job.Name)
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
func (c *Cluster) retry(ctx context.Context, current *attempt, job *batchv1.Job, end *batchv1.JobCondition) (Progress, error) {
	if end.Type == batchv1.JobComplete {
		return Queued("The artifact is gone; building it again"), c.client.Redo(ctx, job)
	}
	if current.brokenJob != job.UID {
		problem, err := c.podProblem(ctx, job)
		if err != nil {
			return Progress{}, err
		}
		current.brokenJob = job.UID
		current.add(errors.New(cmp.Or(problem, fmt.Sprintf("Job %s: %s", job.Name, end.Message))), end.LastTransitionTime.Time)
	}
	if pause, pausing := current.pause(); pausing {
		return pause, nil
	}
	return Broken(current.cause), c.client.Discard(ctx, job)
}

func (c *Cluster) podProblem(ctx context.Context, job *batchv1.Job) (string, error) {
	return pods.Problem(ctx, c.client, job.Namespace, podLabels(job))
}

func podLabels(job *batchv1.Job) client.MatchingLabels {
	return client.MatchingLabels{batchv1.ControllerUidLabel: string(job.UID)}
}

// ending is a Job's outcome, or its failure as soon as one step has died. The
// other step may wait for that one until the Job's deadline.
func (c *Cluster) ending(ctx context.Context, job *batchv1.Job) (*batchv1.JobCondition, error) {
	if end := outcome(job); end != nil {
		return end, nil
	}
	var list corev1.PodList
	if err := c.client.List(ctx, &list, client.InNamespace(job.Namespace), podLabels(job)); err != nil {
		return nil, fmt.Errorf("listing the pods of Job %s: %w", job.Name, err)
	}
	for _, pod := range list.Items {
		for _, step := range pod.Status.ContainerStatuses {
			if ended := step.State.Terminated; ended != nil && ended.ExitCode != 0 {
				return &batchv1.JobCondition{
					Type: batchv1.JobFailed, Message: "step " + step.Name + " died", LastTransitionTime: ended.FinishedAt,
				}, nil
			}
		}
	}
	return nil, nil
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
