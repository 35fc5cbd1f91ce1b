package cronexecution

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
)

// noteEdit puts the time of an edit of the schedule or its zone in the status.
func (r *Reconciler) noteEdit(ctx context.Context, cron *v1alpha1.CronExecution) error {
	if fields := editedFields(cron); fields != nil {
		// The cache has no managed fields, and the edit may date from a manager's downtime.
		live := &v1alpha1.CronExecution{}
		if err := r.Client.Live.Get(ctx, client.ObjectKeyFromObject(cron), live); client.IgnoreNotFound(err) != nil {
			return fmt.Errorf("reading the CronExecution: %w", err)
		}
		cron.Status.ScheduleEditTime = new(metav1.NewTime(editTime(live.ManagedFields, fields, r.Now())))
	}
	cron.Status.ObservedSchedule, cron.Status.ObservedTimeZone = cron.Spec.Schedule, cron.Spec.TimeZone
	return nil
}

// editedFields names the fields of the schedule that may differ from what the status last saw.
func editedFields(cron *v1alpha1.CronExecution) (fields []string) {
	spec, status := cron.Spec, cron.Status
	if cron.Generation <= 1 || cron.Generation == status.ObservedGeneration {
		return nil
	}
	if spec.Schedule != status.ObservedSchedule {
		fields = append(fields, "schedule")
	}
	if spec.TimeZone != status.ObservedTimeZone {
		fields = append(fields, "timeZone")
	}
	return fields
}

// editTime returns the last time at which the writer of one of the spec's fields
// wrote. A field that was removed has no writer, and counts as edited now.
func editTime(managed []metav1.ManagedFieldsEntry, fields []string, now time.Time) (latest time.Time) {
	for _, field := range fields {
		var written time.Time
		for _, entry := range managed {
			if entry.Time != nil && entry.Time.After(written) && owns(entry, field) {
				written = entry.Time.Time
			}
		}
		if written.IsZero() || written.After(now) {
			return now
		}
		if written.After(latest) {
			latest = written
		}
	}
	return latest
}

func owns(entry metav1.ManagedFieldsEntry, field string) bool {
	var set struct {
		Spec map[string]json.RawMessage `json:"f:spec"`
	}
	return entry.FieldsV1 != nil && json.Unmarshal(entry.FieldsV1.GetRawBytes(), &set) == nil && set.Spec["f:"+field] != nil
}
