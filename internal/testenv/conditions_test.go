package testenv

import (
	"fmt"
	"strings"
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestCheckConditions(t *testing.T) {
	for _, test := range []struct {
		conditions string
		observed   int64
		generation int64
		want       string
	}{
		{"Ready=True", 2, 2, "<nil>"},
		{"Ready=False Stalled=True", 2, 2, "<nil>"},
		{"Ready=Unknown Reconciling=True", 1, 2, "<nil>"},
		{"Reconciling=True", 2, 2, "Ready condition is missing"},
		{"Ready=False", 2, 2, "neither Reconciling nor Stalled"},
		{"Ready=False Reconciling=True Stalled=True", 2, 2, "both"},
		{"Ready=True Reconciling=True", 2, 2, "Ready while"},
		{"Ready=True Stalled=False", 2, 2, "present though not true"},
		{"Ready=False Stalled=True", 1, 2, "observedGeneration is 1"},
		{"Ready=True", 3, 3, "observed generation 2, not 3"},
	} {
		status := v1alpha1.CommonStatus{ObservedGeneration: test.observed}
		for pair := range strings.FieldsSeq(test.conditions) {
			kind, value, _ := strings.Cut(pair, "=")
			status.Conditions = append(status.Conditions, metav1.Condition{
				Type: kind, Status: metav1.ConditionStatus(value), Message: "why", ObservedGeneration: 2,
			})
		}
		if got := fmt.Sprint(CheckConditions(test.generation, status)); !strings.Contains(got, test.want) {
			t.Errorf("%+v: got %s", test, got)
		}
	}
}
