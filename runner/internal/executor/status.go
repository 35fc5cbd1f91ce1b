package executor

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/conditions"
	"davit.dev/davit/internal/sandbox"
	"davit.dev/davit/runner/internal/catalog"
)

// begin turns a Pending Execution into a claimed one.
func begin(execution *v1alpha1.Execution, function *catalog.Function, runner string) {
	status := &execution.Status
	status.Runner, status.StartedAt = runner, new(metav1.Now())
	status.Digest, status.FunctionUID = function.Digest, function.UID
	status.Attempts++
	setPhase(execution, v1alpha1.ExecutionRunning, conditions.Reconciling(v1alpha1.ReasonRunning, "The Function is running"))
}

// postpone undoes begin.
func postpone(execution *v1alpha1.Execution, cause conditions.Verdict) {
	status := &execution.Status
	status.Runner, status.StartedAt, status.Digest = "", nil, ""
	status.Attempts--
	setPhase(execution, v1alpha1.ExecutionPending, cause)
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
		status.Error = &v1alpha1.ExecutionError{Reason: string(result.Err.Reason), Message: result.Err.Bounded().Message}
		setPhase(execution, v1alpha1.ExecutionFailed, conditions.Stalled(status.Error.Reason, status.Error.Message))
		return
	}
	status.Output = &apiextensionsv1.JSON{Raw: result.Output}
	if hasHugeInteger(result.Output) {
		status.OutputJSON = string(result.Output)
	}
	setPhase(execution, v1alpha1.ExecutionCompleted, conditions.Ready(v1alpha1.ReasonCompleted, "The Function returned"))
}

func setPhase(execution *v1alpha1.Execution, phase v1alpha1.ExecutionPhase, verdict conditions.Verdict) {
	execution.Status.Phase = phase
	conditions.Set(&execution.Status.CommonStatus, execution.Generation, verdict)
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
