// Package report stores statuses, and announces their changes as events.
package report

import (
	"context"
	"fmt"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/salvage"
)

// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

// maxMessageBytes is the most that an event's note holds.
const maxMessageBytes = 1 << 10

// Reporter writes statuses.
type Reporter struct {
	Client owned.Client
	Events events.EventRecorder
}

// Save records a verdict in status, which must be the status of after, and
// stores that status if it differs from the one of before. An object whose
// spec could not be read whole is stalled, whatever the verdict.
//
// It reports false if the object has changed or gone since it was read. The
// status then describes the past and is dropped; the change brings a reconcile.
func (r Reporter) Save(ctx context.Context, before, after client.Object, status *v1alpha1.CommonStatus,
	verdict conditions.Verdict,
) (stored bool, err error) {
	previous := conditions.Get(*status, after.GetGeneration())
	// An Execution's verdict follows from its phase.
	if _, run := before.(*v1alpha1.Execution); !run && salvage.Fault(before) != "" {
		verdict = conditions.Stalled(v1alpha1.ReasonInvalidSpec, salvage.Fault(before))
	}
	verdict.Message = oneLine(verdict.Message)
	conditions.Set(status, after.GetGeneration(), verdict)
	if equality.Semantic.DeepEqual(before, after) {
		return true, nil
	}
	err = r.Client.PatchStatus(ctx, before, after, verdict)
	if apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("saving the status: %w", err)
	}
	if (previous.Type != verdict.Type || previous.Reason != verdict.Reason) && r.takesEvents(ctx, after.GetNamespace()) {
		r.Events.Eventf(after, nil, severity(verdict), verdict.Reason, "Reconcile", "%s", verdict.Message)
	}
	return true, nil
}

// takesEvents is false for a terminating namespace, which refuses them.
func (r Reporter) takesEvents(ctx context.Context, name string) bool {
	if name == "" {
		return true
	}
	namespace, err := r.Client.Namespace(ctx, name)
	return err != nil || namespace.DeletionTimestamp == nil
}

// oneLine makes text fit a table's column and an event.
func oneLine(text string) string {
	return clip.Text(strings.Join(strings.Fields(text), " "), maxMessageBytes)
}

func severity(verdict conditions.Verdict) string {
	switch verdict.Reason {
	case v1alpha1.ReasonBuildFailed, v1alpha1.ReasonSourceUnavailable, v1alpha1.ReasonSecretUnavailable,
		v1alpha1.ReasonNameConflict, v1alpha1.ReasonRunnerLost, v1alpha1.ReasonCreateFailed, v1alpha1.ReasonArtifactUnavailable:
		return corev1.EventTypeWarning
	}
	if verdict.Type == v1alpha1.ConditionStalled {
		return corev1.EventTypeWarning
	}
	return corev1.EventTypeNormal
}
