package cronexecution

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/names"
)

const kind = "CronExecution"

var errStale = errors.New("the cached CronExecution is out of date")

// start creates the Execution for a time, unless the concurrency policy holds it back.
func (r *Reconciler) start(ctx context.Context, cron *v1alpha1.CronExecution, due time.Time) error {
	live := &v1alpha1.CronExecution{}
	if err := r.Client.Live.Get(ctx, client.ObjectKeyFromObject(cron), live); client.IgnoreNotFound(err) != nil {
		return fmt.Errorf("reading the CronExecution: %w", err)
	}
	if live.ResourceVersion != cron.ResourceVersion {
		return errStale
	}
	execution := newExecution(cron, due)
	if policy := cron.Spec.ConcurrencyPolicy; policy != v1alpha1.ConcurrencyAllow {
		rivals, err := r.rivals(ctx, cron, execution.Name)
		if err != nil || len(rivals) > 0 && policy == v1alpha1.ConcurrencyForbid {
			return err
		}
		if err := r.discard(ctx, rivals); err != nil {
			return err
		}
		cron.Status.Active = 0
	}
	err := r.Client.Create(ctx, execution)
	if apierrors.IsAlreadyExists(err) {
		existing := &v1alpha1.Execution{}
		if err = r.Client.Live.Get(ctx, client.ObjectKeyFromObject(execution), existing); err == nil &&
			!metav1.IsControlledBy(existing, cron) {
			return &owned.ConflictError{Kind: "Execution", Name: execution.Name}
		}
	}
	if err != nil {
		return fmt.Errorf("creating Execution %s: %w", execution.Name, err)
	}
	cron.Status.LastScheduleTime = new(metav1.NewTime(due))
	cron.Status.Active++
	return nil
}

// rivals returns the other unfinished runs. The cache may not show the last one yet.
func (r *Reconciler) rivals(ctx context.Context, cron *v1alpha1.CronExecution, name string) ([]v1alpha1.Execution, error) {
	var list v1alpha1.ExecutionList
	err := r.Client.Live.List(ctx, &list, client.InNamespace(cron.Namespace),
		client.MatchingLabels{names.LabelCronExecution: names.LabelValue(cron.Name)})
	if err != nil {
		return nil, fmt.Errorf("listing the earlier runs: %w", err)
	}
	return slices.DeleteFunc(list.Items, func(run v1alpha1.Execution) bool {
		return run.Name == name || run.Status.Phase.Finished() || !metav1.IsControlledBy(&run, cron)
	}), nil
}

func newExecution(cron *v1alpha1.CronExecution, due time.Time) *v1alpha1.Execution {
	return &v1alpha1.Execution{
		ObjectMeta: metav1.ObjectMeta{
			Namespace: cron.Namespace,
			Name:      names.Child(cron.Name, strconv.FormatInt(due.Unix(), 10)),
			Labels: map[string]string{
				names.LabelManagedBy: names.ManagedBy, names.LabelCronExecution: names.LabelValue(cron.Name),
			},
			Annotations:     map[string]string{names.AnnotationScheduledAt: due.UTC().Format(time.RFC3339)},
			OwnerReferences: []metav1.OwnerReference{owned.ControlledBy(kind, cron)},
		},
		Spec: *cron.Spec.Template.DeepCopy(),
	}
}
