package names

// What marks an Execution that a CronExecution made.
const (
	// LabelCronExecution holds the LabelValue of the CronExecution's name.
	LabelCronExecution = "davit.dev/cron-execution"
	// AnnotationScheduledAt holds the RFC 3339 time for which it was made.
	AnnotationScheduledAt = "davit.dev/scheduled-at"
)
