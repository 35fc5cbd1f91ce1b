package testenv

import (
	"errors"
	"fmt"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

// CheckConditions returns every way in which a reconciled status breaks the
// rules that GitOps tools rely on. generation is its object's.
func CheckConditions(generation int64, status v1alpha1.CommonStatus) error {
	ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
	if ready == nil {
		return errors.New("the Ready condition is missing")
	}
	isReady := ready.Status == metav1.ConditionTrue
	reconciling := meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReconciling)
	stalled := meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionStalled)

	var broken []error
	forbid := func(happened bool, format string, args ...any) {
		if happened {
			broken = append(broken, fmt.Errorf(format, args...))
		}
	}
	forbid(reconciling && stalled, "the object is both Reconciling and Stalled")
	forbid(isReady && (reconciling || stalled), "the object is Ready while Reconciling or Stalled")
	forbid(!isReady && !reconciling && !stalled, "the object is not Ready, yet neither Reconciling nor Stalled")
	forbid(!isReady && ready.Message == "", "the Ready condition does not say what is wrong")
	forbid(status.ObservedGeneration > generation || (isReady || stalled) && status.ObservedGeneration != generation,
		"status.observedGeneration is %d at generation %d", status.ObservedGeneration, generation)
	for _, condition := range status.Conditions {
		forbid(condition.ObservedGeneration != generation,
			"the %s condition observed generation %d, not %d", condition.Type, condition.ObservedGeneration, generation)
		onlyWhileTrue := condition.Type == v1alpha1.ConditionReconciling || condition.Type == v1alpha1.ConditionStalled
		forbid(onlyWhileTrue && condition.Status != metav1.ConditionTrue,
			"the %s condition is present though not true", condition.Type)
	}
	return errors.Join(broken...)
}
