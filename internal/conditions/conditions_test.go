package conditions

import (
	"reflect"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestEveryTransitionLeavesOnlyTheLastVerdict(t *testing.T) {
	verdicts := []Verdict{Ready("Serving", "a"), Reconciling("Compiling", "b"), Stalled("CompileError", "c")}
	for _, first := range verdicts {
		for _, last := range verdicts {
			var status v1alpha1.CommonStatus
			Set(&status, 1, first)
			Set(&status, 2, last)

			want := 2
			if last.IsReady() {
				want = 1
			}
			if Get(status, 2) != last || Get(status, 1) != (Verdict{}) || status.ObservedGeneration != 2 ||
				len(status.Conditions) != want ||
				meta.IsStatusConditionFalse(status.Conditions, v1alpha1.ConditionReady) == last.IsReady() {
				t.Errorf("%s then %s gave %+v", first.Type, last.Type, status)
			}

			again := status.DeepCopy()
			Set(again, 2, last)
			if !reflect.DeepEqual(*again, status) {
				t.Errorf("%s again changed the status to %+v", last.Type, again)
			}
		}
	}
}

func TestAnotherControllersConditionIsKeptButIsNoVerdict(t *testing.T) {
	theirs := metav1.Condition{Type: "Scanned", Status: metav1.ConditionTrue, ObservedGeneration: 1, Reason: "Clean"}
	status := v1alpha1.CommonStatus{Conditions: []metav1.Condition{theirs}}
	verdict := Ready("Serving", "a")
	Set(&status, 1, verdict)
	if got := Get(status, 1); got != verdict || status.Conditions[0] != theirs {
		t.Errorf("got %+v from %+v", got, status)
	}
}
