// Package cronexecution creates Executions on a schedule.
//
// No time runs twice, for three reasons: an Execution is named after its time;
// none is pruned before the stored status covers that time; and the status is
// read from the API server, not the cache, before one is created.
package cronexecution

import (
	"context"
	"errors"
	"fmt"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/controllers/internal/report"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/salvage"
	"davit.dev/davit/internal/schedule"
)

// +kubebuilder:rbac:groups=davit.dev,resources=cronexecutions,verbs=get;list;watch
// +kubebuilder:rbac:groups=davit.dev,resources=cronexecutions/status,verbs=patch
// +kubebuilder:rbac:groups=davit.dev,resources=executions,verbs=get;list;watch;create;delete

// Reconciler reconciles CronExecutions.
type Reconciler struct {
	Client   owned.Client
	Reporter report.Reporter
	Now      func() time.Time
}

// Reconcile starts the run that is due, saves the status, and prunes the history.
func (r *Reconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	stored := &v1alpha1.CronExecution{}
	if err := r.Client.Get(ctx, request.NamespacedName, stored); client.IgnoreNotFound(err) != nil {
		return reconcile.Result{}, fmt.Errorf("reading the CronExecution: %w", err)
	}
	runs, err := r.runsOf(ctx, request.NamespacedName, stored.UID)
	if err != nil || stored.UID == "" || stored.DeletionTimestamp != nil {
		return reconcile.Result{}, err
	}

	cron := stored.DeepCopy()
	if err := r.noteEdit(ctx, cron); err != nil {
		return reconcile.Result{}, err
	}
	summarize(&cron.Status, runs, r.Now())
	verdict, failure := r.advance(ctx, cron)
	if errors.Is(failure, errStale) {
		return reconcile.Result{}, nil // The cache's update brings a reconcile.
	}
	saved, err := r.Reporter.Save(ctx, stored, cron, &cron.Status.CommonStatus, verdict)
	if saved {
		err = r.discard(ctx, surplus(cron.Spec, runs))
	}
	if err = errors.Join(failure, err); err != nil || cron.Status.NextScheduleTime == nil {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: max(cron.Status.NextScheduleTime.Sub(r.Now()), time.Millisecond)}, nil
}

// advance starts the run that is due, if any, and notes the next.
func (r *Reconciler) advance(ctx context.Context, cron *v1alpha1.CronExecution) (conditions.Verdict, error) {
	cron.Status.NextScheduleTime = nil
	if fault := salvage.Fault(cron); fault != "" {
		return conditions.Stalled(v1alpha1.ReasonInvalidSpec, fault), nil
	}
	times, invalid := schedule.Parse(cron.Spec.Schedule, cron.Spec.TimeZone)
	if invalid != nil {
		return conditions.Stalled(v1alpha1.ReasonInvalidSpec, invalid.Error()), nil
	}
	if cron.Spec.Suspend {
		return conditions.Ready(v1alpha1.ReasonSuspended, "Suspended: no run starts"), nil
	}
	now := r.Now()
	if next := times.Next(now); !next.IsZero() {
		cron.Status.NextScheduleTime = new(metav1.NewTime(next))
	}
	if due := times.Latest(settledUntil(cron, now), now); !due.IsZero() {
		if err := r.start(ctx, cron, due); err != nil {
			return owned.ConflictOr(err, conditions.Reconciling(v1alpha1.ReasonCreateFailed, err.Error())), err
		}
	}
	key := client.ObjectKey{Namespace: cron.Namespace, Name: cron.Spec.Template.FunctionRef.Name}
	err := r.Client.Get(ctx, key, &v1alpha1.Function{}, client.UnsafeDisableDeepCopy)
	if apierrors.IsNotFound(err) {
		return conditions.Reconciling(v1alpha1.ReasonFunctionNotReady,
			fmt.Sprintf("Function %s does not exist; create it, or correct template.functionRef", key.Name)), nil
	}
	return conditions.Ready(v1alpha1.ReasonScheduled, "The schedule is in force"), err
}

// settledUntil returns the time up to which nothing may start any more.
func settledUntil(cron *v1alpha1.CronExecution, now time.Time) time.Time {
	until := cron.CreationTimestamp.Time
	if last := cron.Status.LastScheduleTime; last != nil {
		until = last.Time
	}
	if edited := cron.Status.ScheduleEditTime; edited != nil && edited.After(until) {
		until = edited.Time
	}
	if seconds := cron.Spec.StartingDeadlineSeconds; seconds != nil {
		if tooLate := now.Add(-time.Duration(*seconds) * time.Second); tooLate.After(until) {
			return tooLate
		}
	}
	return until
}
