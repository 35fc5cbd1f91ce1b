package builds

import (
	"time"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/owned"
	"davit.dev/davit/internal/conditions"
)

// Progress is how far a build has come.
type Progress struct {
	Phase   v1alpha1.FunctionPhase
	Verdict conditions.Verdict
	// Recheck is when to call Ensure again if nothing else happens, or 0.
	Recheck time.Duration
}

// Queued is the Progress of a build that has not started.
func Queued(message string) Progress {
	return Progress{
		Phase: v1alpha1.FunctionPending, Verdict: conditions.Reconciling(v1alpha1.ReasonBuildPending, message),
	}
}

// Broken is the Progress of a build that failed through no fault of the code.
func Broken(cause error) Progress {
	verdict := conditions.Reconciling(v1alpha1.ReasonBuildFailed, "The build will be tried again: "+cause.Error())
	return Progress{Phase: v1alpha1.FunctionPending, Verdict: owned.ConflictOr(cause, verdict)}
}

func recheck(progress Progress, after time.Duration) Progress {
	progress.Recheck = after
	return progress
}

// The pause before a broken build starts again doubles between these.
const firstRetryDelay, lastRetryDelay = 2 * time.Second, 2 * time.Minute

// setbacks is the history of one build's broken attempts.
type setbacks struct {
	cause error
	delay time.Duration
	until time.Time
}

func (s *setbacks) add(cause error, at time.Time) {
	s.delay = min(max(2*s.delay, firstRetryDelay), lastRetryDelay)
	s.cause, s.until = cause, at.Add(s.delay)
}

// pause returns the Progress of a build that may not start again yet.
func (s *setbacks) pause() (_ Progress, pausing bool) {
	wait := time.Until(s.until)
	if wait <= 0 {
		return Progress{}, false
	}
	return recheck(Broken(s.cause), wait), true
}

// running returns the Progress of an attempt. It goes on showing why the last
// one broke, so that an outage reads as one condition from start to end.
func (s *setbacks) running(message string) Progress {
	verdict := conditions.Reconciling(v1alpha1.ReasonCompiling, message)
	if s.cause != nil {
		verdict = conditions.Reconciling(v1alpha1.ReasonBuildFailed, "The build is being tried again: "+s.cause.Error())
	}
	return Progress{Phase: v1alpha1.FunctionCompiling, Verdict: verdict}
}
