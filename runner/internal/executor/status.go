package executor

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/catalog"
)

const maxMessageBytes = 4 << 10

// begin turns a Pending Execution into a claimed one.
func begin(execution *v1alpha1.Execution, function *catalog.Function, runner string) {
	status := &execution.Status
	status.Runner, status.StartedAt = runner, new(metav1.Now())
	status.Digest, status.FunctionUID = function.Digest, function.UID
	status.Attempts++
	setPhase(execution, v1alpha1.ExecutionRunning, v1alpha1.ReasonRunning, "The Function is running")
}

// postpone undoes begin.
func postpone(execution *v1alpha1.Execution) {
	status := &execution.Status
	status.Runner, status.StartedAt, status.Digest = "", nil, ""
	status.Attempts--
	setPhase(execution, v1alpha1.ExecutionPending, string(guest.QueueFull), "Waiting for room in a runner's queue")
}

// record gives an Execution its outcome.
func record(execution *v1alpha1.Execution, result sandbox.Result) {
	status := &execution.Status
	status.CompletedAt, status.Duration = new(metav1.Now()), &metav1.Duration{Duration: result.Duration.Round(time.Microsecond)}
	status.Output, status.OutputJSON, status.Logs = nil, "", nil
	for _, line := range result.Logs {
		status.Logs = append(status.Logs, v1alpha1.LogLine{Level: string(line.Level), Message: line.Message})
	}
	if result.Err != nil {
		status.Error = &v1alpha1.ExecutionError{Reason: string(result.Err.Reason), Message: shorten(result.Err.Message)}
		setPhase(execution, v1alpha1.ExecutionFailed, status.Error.Reason, status.Error.Message)
		return
	}
	status.Output = &apiextensionsv1.JSON{Raw: result.Output}
	if hasHugeInteger(result.Output) {
		status.OutputJSON = string(result.Output)
	}
	setPhase(execution, v1alpha1.ExecutionCompleted, v1alpha1.ReasonCompleted, "The Function returned")
}

func setPhase(execution *v1alpha1.Execution, phase v1alpha1.ExecutionPhase, reason, message string) {
	status := &execution.Status
	status.Phase, status.ObservedGeneration = phase, execution.Generation
	set := func(kind string, state metav1.ConditionStatus) {
		meta.SetStatusCondition(&status.Conditions, metav1.Condition{
			Type: kind, Status: state, Reason: reason, Message: message, ObservedGeneration: execution.Generation,
		})
	}
	meta.RemoveStatusCondition(&status.Conditions, v1alpha1.ConditionReconciling)
	switch phase {
	case v1alpha1.ExecutionCompleted:
		set(v1alpha1.ConditionReady, metav1.ConditionTrue)
	case v1alpha1.ExecutionFailed:
		set(v1alpha1.ConditionReady, metav1.ConditionFalse)
		set(v1alpha1.ConditionStalled, metav1.ConditionTrue)
	default:
		set(v1alpha1.ConditionReady, metav1.ConditionFalse)
		set(v1alpha1.ConditionReconciling, metav1.ConditionTrue)
	}
}

func shorten(message string) string {
	if len(message) <= maxMessageBytes {
		return message
	}
	return strings.ToValidUTF8(message[:maxMessageBytes], "") + "..."
}

// hasHugeInteger reports whether the API server would round an integer of output.
func hasHugeInteger(output []byte) bool {
	decoder := json.NewDecoder(bytes.NewReader(output))
	decoder.UseNumber()
	for {
		token, err := decoder.Token()
		if err != nil {
			return false
		}
		if number, ok := token.(json.Number); ok && !strings.ContainsAny(string(number), ".eE") {
			if _, err := number.Int64(); err != nil {
				return true
			}
		}
	}
}
