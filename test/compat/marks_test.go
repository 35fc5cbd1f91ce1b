package compat

import (
	"fmt"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

// A manager that no longer knew its records would never prune them.
func TestRecordsBearTheLabelsThatAreLookedFor(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		g, records := NewWithT(t), 0
		for _, record := range load[corev1.ConfigMap](t, release, "configmaps") {
			if function := metav1.GetControllerOf(&record); function != nil {
				records++
				g.Expect(record.Labels).To(And(
					HaveKeyWithValue(names.LabelManagedBy, names.ManagedBy),
					HaveKeyWithValue(names.LabelComponent, names.ComponentArtifact),
					HaveKeyWithValue(names.LabelFunction, names.LabelValue(function.Name))))
			}
		}
		g.Expect(records).NotTo(BeZero())
	})
}

// A manager that no longer knew a schedule's runs could start one again.
func TestScheduledRunsAreKnownByNameAndTime(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		g, runs := NewWithT(t), 0
		for _, run := range load[v1alpha1.Execution](t, release, "executions") {
			if cron := metav1.GetControllerOf(&run); cron != nil {
				runs++
				due, err := time.Parse(time.RFC3339, run.Annotations[names.AnnotationScheduledAt])
				g.Expect(err).NotTo(HaveOccurred())
				g.Expect(run.Name).To(Equal(names.Child(cron.Name, fmt.Sprint(due.Unix()))))
				g.Expect(run.Labels).To(HaveKeyWithValue(names.LabelCronExecution, names.LabelValue(cron.Name)))
			}
		}
		g.Expect(runs).NotTo(BeZero())
	})
}
