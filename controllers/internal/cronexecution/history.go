package cronexecution

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/names"
)

// clockSkew is how far the clock of an earlier manager may have been ahead.
const clockSkew = time.Minute

// runsOf returns a CronExecution's Executions, read-only and newest first. It
// deletes those of an earlier one of that name, as local mode has no garbage
// collector. uid is empty if the CronExecution is gone.
func (r *Reconciler) runsOf(ctx context.Context, key client.ObjectKey, uid types.UID) ([]v1alpha1.Execution, error) {
	var list v1alpha1.ExecutionList
	err := r.Client.List(ctx, &list, client.InNamespace(key.Namespace), client.MatchingFields{ownerIndex: key.Name},
		client.UnsafeDisableDeepCopy)
	if err != nil {
		return nil, fmt.Errorf("listing the Executions: %w", err)
	}
	var runs []v1alpha1.Execution
	for _, run := range list.Items {
		if ownerOf(&run).UID == uid {
			runs = append(runs, run)
		} else if err := r.discardIfAbandoned(ctx, client.ObjectKeyFromObject(&run)); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(runs, func(a, b v1alpha1.Execution) int { return scheduledAt(&b).Compare(scheduledAt(&a)) })
	return runs, nil
}

// discardIfAbandoned reads live, since the cache may show neither a new owner
// nor that kubectl delete --cascade=orphan has set the Execution free.
func (r *Reconciler) discardIfAbandoned(ctx context.Context, key client.ObjectKey) error {
	run, cron := &v1alpha1.Execution{}, &v1alpha1.CronExecution{}
	if err := r.Client.Live.Get(ctx, key, run); err != nil || ownerOf(run) == nil {
		return client.IgnoreNotFound(err)
	}
	key.Name = ownerOf(run).Name
	if err := client.IgnoreNotFound(r.Client.Live.Get(ctx, key, cron)); err != nil || cron.UID == ownerOf(run).UID {
		return err
	}
	return r.Client.Discard(ctx, run)
}

// summarize makes a status cover the runs, also one whose manager stopped
// between creating it and writing that down.
func summarize(status *v1alpha1.CronExecutionStatus, runs []v1alpha1.Execution, now time.Time) {
	status.Active = 0
	for _, run := range runs {
		// Anyone who may create an Execution can give it a time, and one to come would stop the schedule.
		if at := scheduledAt(&run); at.Before(now.Add(clockSkew)) {
			status.LastScheduleTime = later(status.LastScheduleTime, new(metav1.NewTime(at)))
		}
		if run.Status.Phase == v1alpha1.ExecutionCompleted {
			status.LastSuccessfulTime = later(status.LastSuccessfulTime, run.Status.CompletedAt)
		} else if !run.Status.Phase.Finished() {
			status.Active++
		}
	}
}

func later(known, other *metav1.Time) *metav1.Time {
	if other.IsZero() || known != nil && !known.Before(other) {
		return known
	}
	return other.DeepCopy()
}

// surplus returns the runs beyond the history limits. runs are newest first.
func surplus(spec v1alpha1.CronExecutionSpec, runs []v1alpha1.Execution) (extra []v1alpha1.Execution) {
	room := map[v1alpha1.ExecutionPhase]int32{
		v1alpha1.ExecutionCompleted: *spec.SuccessfulExecutionsHistoryLimit,
		v1alpha1.ExecutionFailed:    *spec.FailedExecutionsHistoryLimit,
	}
	for _, run := range runs {
		if room[run.Status.Phase]--; run.Status.Phase.Finished() && room[run.Status.Phase] < 0 {
			extra = append(extra, run)
		}
	}
	return extra
}

func (r *Reconciler) discard(ctx context.Context, runs []v1alpha1.Execution) (err error) {
	for _, run := range runs {
		err = errors.Join(err, r.Client.Discard(ctx, &run))
	}
	return err
}

// WouldRunAgain reports whether deleting an Execution now could make its
// CronExecution create it again.
func WouldRunAgain(ctx context.Context, cache client.Reader, execution *v1alpha1.Execution) (bool, error) {
	owner := ownerOf(execution)
	if owner == nil {
		return false, nil
	}
	cron := &v1alpha1.CronExecution{}
	if err := cache.Get(ctx, client.ObjectKey{Namespace: execution.Namespace, Name: owner.Name}, cron); err != nil {
		return false, client.IgnoreNotFound(err)
	}
	last := cron.Status.LastScheduleTime
	return last == nil || last.Time.Before(scheduledAt(execution)), nil
}

// ownerOf returns the reference to the CronExecution that made an Execution, or nil.
func ownerOf(execution client.Object) *metav1.OwnerReference {
	return owned.ControllerOf(kind, execution)
}

// scheduledAt returns the zero time if the annotation was removed.
func scheduledAt(execution *v1alpha1.Execution) time.Time {
	at, _ := time.Parse(time.RFC3339, execution.Annotations[names.AnnotationScheduledAt])
	return at
}
