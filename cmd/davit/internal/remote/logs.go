package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/resourceversion"
	"k8s.io/apimachinery/pkg/watch"

	"davit.dev/davit/api/v1alpha1"
)

// Line is something that a guest logged, or why a call over HTTP failed.
type Line struct {
	Time time.Time `json:"time"`
	// Pod is empty in local mode.
	Pod string `json:"pod,omitempty"`
	// Execution is empty for a call over HTTP.
	Execution string `json:"execution,omitempty"`
	TraceID   string `json:"traceID,omitempty"`
	// RequestID is set on the lines of a call over HTTP that failed.
	RequestID string `json:"requestID,omitempty"`
	// Reason is set on the line that reports such a failure.
	Reason string `json:"reason,omitempty"`
	// Suppressed counts the failures with that reason that were not logged since the last that was.
	Suppressed int `json:"suppressed,omitempty"`
	v1alpha1.LogLine
}

// LogRequest says which lines to read, and where they go.
type LogRequest struct {
	Function string
	// Since leaves out earlier lines.
	Since time.Time
	// Tail keeps only so many of the lines already logged, unless it is negative.
	Tail   int
	Follow bool
	// Print gets the lines, and Warn what keeps some from being read. Calls never overlap.
	Print func(Line) error
	Warn  func(error)
}

// Logs prints a Function's lines so far in order of time. To follow, it goes on until ctx ends.
func (n *Namespace) Logs(ctx context.Context, request LogRequest) error {
	function, err := n.Function(ctx, request.Function)
	if err != nil {
		return err
	}
	if function != nil && function.Status.URL != "" && !strings.Contains(function.Status.URL, ".svc/") {
		request.Warn(errors.New("local mode has no pods, so these are the lines of Executions; the manager's log has those of HTTP calls too"))
		return n.executionLogs(ctx, request)
	}
	return n.podLogs(ctx, request)
}

func (r LogRequest) printBacklog(lines []Line) error {
	lines = slices.DeleteFunc(lines, func(line Line) bool { return line.Time.Before(r.Since) })
	slices.SortStableFunc(lines, func(a, b Line) int { return a.Time.Compare(b.Time) })
	if r.Tail >= 0 {
		lines = lines[max(0, len(lines)-r.Tail):]
	}
	return r.printAll(lines)
}

func (r LogRequest) printAll(lines []Line) error {
	for _, line := range lines {
		if err := r.Print(line); err != nil {
			return err
		}
	}
	return nil
}

func (n *Namespace) executionLogs(ctx context.Context, request LogRequest) error {
	executions := n.executions("spec.functionRef.name", request.Function)
	listed, err := executions.ListWithContext(ctx, metav1.ListOptions{})
	if err != nil {
		return fmt.Errorf("listing Executions: %w", err)
	}
	list, shown := listed.(*v1alpha1.ExecutionList), map[string]bool{}
	unseen := func(execution *v1alpha1.Execution) (lines []Line) {
		if ended := execution.Status.CompletedAt; ended != nil && !shown[execution.Name] {
			shown[execution.Name] = true
			for _, line := range execution.Status.Logs {
				lines = append(lines, Line{Time: ended.UTC(), Execution: execution.Name, LogLine: line})
			}
		}
		return lines
	}
	// Times are whole seconds. Within one, resource versions tell which ended first.
	slices.SortFunc(list.Items, func(a, b v1alpha1.Execution) int {
		order, _ := resourceversion.CompareResourceVersion(a.ResourceVersion, b.ResourceVersion)
		return order
	})
	var backlog []Line
	for _, execution := range list.Items {
		backlog = append(backlog, unseen(&execution)...)
	}
	if err := request.printBacklog(backlog); err != nil || !request.Follow {
		return err
	}
	return until(ctx, executions, list.ResourceVersion, func(change watch.EventType, execution *v1alpha1.Execution) (bool, error) {
		if change == watch.Deleted {
			delete(shown, execution.Name)
			return false, nil
		}
		return false, request.printAll(unseen(execution))
	})
}
