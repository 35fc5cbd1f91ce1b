package cronexecution

import (
	"slices"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestEditedFields(t *testing.T) {
	for name, test := range map[string]struct {
		generation, observed int64
		schedule, zone       string
		want                 []string
	}{
		"a new object":                      {1, -1, "", "", nil},
		"a status from before these fields": {3, 3, "", "", nil},
		"an edit of something else":         {2, 1, "@daily", "UTC", nil},
		"the schedule":                      {2, 1, "@hourly", "UTC", []string{"schedule"}},
		"the zone":                          {2, 1, "@daily", "", []string{"timeZone"}},
		"an edit before the first look":     {2, -1, "", "", []string{"schedule", "timeZone"}},
	} {
		cron := &v1alpha1.CronExecution{Spec: v1alpha1.CronExecutionSpec{Schedule: "@daily", TimeZone: "UTC"}}
		cron.Generation, cron.Status.ObservedGeneration = test.generation, test.observed
		cron.Status.ObservedSchedule, cron.Status.ObservedTimeZone = test.schedule, test.zone
		if got := editedFields(cron); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestEditTime(t *testing.T) {
	entry := func(second int64, field string) metav1.ManagedFieldsEntry {
		return metav1.ManagedFieldsEntry{
			Time: new(metav1.Unix(second, 0)), FieldsV1: metav1.NewFieldsV1(`{"f:spec": {"f:` + field + `": {}}}`),
		}
	}
	managed := []metav1.ManagedFieldsEntry{entry(10, "schedule"), entry(20, "suspend"), entry(15, "schedule"), entry(99, "template")}
	for field, want := range map[string]int64{"schedule": 15, "timeZone": 50, "template": 50} {
		if got := editTime(managed, []string{field}, time.Unix(50, 0)).Unix(); got != want {
			t.Errorf("%s was edited at %d, want %d", field, got, want)
		}
	}
}
