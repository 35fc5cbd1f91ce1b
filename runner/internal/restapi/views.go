package restapi

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"
	"time"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/names"
)

type errorView struct {
	Timestamp string `json:"timestamp"`
	Status    int    `json:"status"`
	Error     string `json:"error"`
	Message   string `json:"message"`
}

type functionSummary struct {
	ID        types.UID   `json:"id"`
	Name      string      `json:"name"`
	Status    string      `json:"status"`
	CreatedAt metav1.Time `json:"createdAt"`
}

type functionDetail struct {
	functionSummary
	Description  *string           `json:"description"`
	Language     v1alpha1.Language `json:"language"`
	Source       *string           `json:"source"`
	CompileError *string           `json:"compileError"`
	UpdatedAt    metav1.Time       `json:"updatedAt"`
}

type executionSummary struct {
	ID          types.UID    `json:"id"`
	Status      string       `json:"status"`
	StartedAt   *metav1.Time `json:"startedAt"`
	CompletedAt *metav1.Time `json:"completedAt"`

	began   time.Time
	version string
}

type executionOutcome struct {
	ID           types.UID       `json:"id"`
	FunctionID   *types.UID      `json:"functionId"`
	Status       string          `json:"status"`
	Output       json.RawMessage `json:"output"`
	ErrorMessage *string         `json:"errorMessage"`
	CreatedAt    metav1.Time     `json:"createdAt"`

	// requestID is the id under which a failure was logged.
	requestID string
}

type executionDetail struct {
	executionOutcome
	Input       json.RawMessage `json:"input"`
	StartedAt   *metav1.Time    `json:"startedAt"`
	CompletedAt *metav1.Time    `json:"completedAt"`
}

// statusIsCurrent reports whether the status is about the code in the spec.
func statusIsCurrent(function *v1alpha1.Function) bool {
	return function.Status.ObservedGeneration == function.Generation ||
		function.Annotations[names.AnnotationSameCodeAt] == strconv.FormatInt(function.Generation, 10)
}

func functionStatus(function *v1alpha1.Function) string {
	if !statusIsCurrent(function) {
		return upper(v1alpha1.FunctionPending)
	}
	return upper(cmp.Or(function.Status.Phase, v1alpha1.FunctionPending))
}

func summarizeFunction(function *v1alpha1.Function) functionSummary {
	return functionSummary{ID: function.UID, Name: displayName(function), Status: functionStatus(function), CreatedAt: function.CreationTimestamp}
}

func expandFunction(function *v1alpha1.Function) functionDetail {
	detail := functionDetail{
		functionSummary: summarizeFunction(function),
		Description:     orNull(function.Spec.Description),
		Language:        function.Spec.Language,
		Source:          orNull(function.Spec.Source),
		UpdatedAt:       function.CreationTimestamp,
	}
	if statusIsCurrent(function) {
		detail.CompileError = orNull(function.Status.CompileError)
	}
	// The status dates edits of the spec, by anyone. The annotation dates ours, renames included.
	if seen := function.Status.UpdatedAt; seen != nil && function.Generation > 1 {
		detail.UpdatedAt = *seen
	}
	if put, err := time.Parse(time.RFC3339, function.Annotations[names.AnnotationUpdatedAt]); err == nil && put.After(detail.UpdatedAt.Time) {
		detail.UpdatedAt.Time = put
	}
	return detail
}

func summarizeExecution(execution *v1alpha1.Execution) executionSummary {
	status := execution.Status
	return executionSummary{
		ID: execution.UID, Status: upper(status.Phase), StartedAt: status.StartedAt, CompletedAt: status.CompletedAt,
		began: cmp.Or(status.StartedAt, &execution.CreationTimestamp).Time, version: execution.ResourceVersion,
	}
}

func outcomeOf(execution *v1alpha1.Execution, function types.UID) executionOutcome {
	status := execution.Status
	outcome := executionOutcome{
		ID: execution.UID, FunctionID: orNull(function), Status: upper(status.Phase),
		Output: parsed(status.OutputJSON, status.Output), CreatedAt: execution.CreationTimestamp,
	}
	if status.Error != nil {
		outcome.ErrorMessage = new(cmp.Or(status.Error.Message, status.Error.Reason))
	}
	return outcome
}

func detailExecution(execution *v1alpha1.Execution, function types.UID) executionDetail {
	return executionDetail{
		executionOutcome: outcomeOf(execution, function),
		Input:            parsed(execution.Spec.InputJSON, execution.Spec.Input),
		StartedAt:        execution.Status.StartedAt,
		CompletedAt:      execution.Status.CompletedAt,
	}
}

// parsed prefers the exact text. What is absent, or is no JSON, is null.
func parsed(exact string, value *apiextensionsv1.JSON) json.RawMessage {
	switch {
	case json.Valid([]byte(exact)):
		return json.RawMessage(exact)
	case value != nil:
		return value.Raw
	default:
		return nil
	}
}

func upper[T ~string](phase T) string { return strings.ToUpper(string(phase)) }

func orNull[T ~string](text T) *T {
	if text == "" {
		return nil
	}
	return &text
}
