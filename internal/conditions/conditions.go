// Package conditions keeps Ready, Reconciling and Stalled consistent, in the
// form that kstatus, Flux and Argo CD read.
package conditions

import (
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
)

// verdictTypes are the conditions that are Davit's. Other controllers may add their own.
var verdictTypes = []string{v1alpha1.ConditionReady, v1alpha1.ConditionReconciling, v1alpha1.ConditionStalled}

// Verdict is where an object stands.
type Verdict struct {
	// Type is the one condition that is true.
	Type    string
	Reason  string
	Message string
}

// Ready says that the object does what its spec says.
func Ready(reason, message string) Verdict {
	return Verdict{v1alpha1.ConditionReady, reason, message}
}

// Reconciling says that the object is not ready yet.
func Reconciling(reason, message string) Verdict {
	return Verdict{v1alpha1.ConditionReconciling, reason, message}
}

// Stalled says that the object is not ready, and that waiting cannot help.
func Stalled(reason, message string) Verdict {
	return Verdict{v1alpha1.ConditionStalled, reason, message}
}

// IsReady reports whether the verdict is a Ready one.
func (v Verdict) IsReady() bool { return v.Type == v1alpha1.ConditionReady }

// Set records a verdict on a generation. The same verdict again changes nothing.
func Set(status *v1alpha1.CommonStatus, generation int64, verdict Verdict) {
	status.ObservedGeneration = generation
	for _, kind := range verdictTypes {
		condition := metav1.Condition{
			Type:               kind,
			Status:             metav1.ConditionTrue,
			ObservedGeneration: generation,
			Reason:             verdict.Reason,
			Message:            verdict.Message,
		}
		switch kind {
		case verdict.Type:
		case v1alpha1.ConditionReady:
			condition.Status = metav1.ConditionFalse
		default:
			meta.RemoveStatusCondition(&status.Conditions, kind)
			continue
		}
		meta.SetStatusCondition(&status.Conditions, condition)
	}
}

// Get returns the verdict on a generation, or the zero Verdict if it has none.
func Get(status v1alpha1.CommonStatus, generation int64) Verdict {
	for _, kind := range verdictTypes {
		condition := meta.FindStatusCondition(status.Conditions, kind)
		if condition != nil && condition.Status == metav1.ConditionTrue && condition.ObservedGeneration == generation {
			return Verdict{condition.Type, condition.Reason, condition.Message}
		}
	}
	return Verdict{}
}
