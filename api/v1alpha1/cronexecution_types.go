package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// CronExecution creates Executions on a schedule, as a CronJob creates Jobs.
// Deleting it deletes them.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=davit
// +kubebuilder:printcolumn:name=Function,type=string,JSONPath=.spec.template.functionRef.name
// +kubebuilder:printcolumn:name=Schedule,type=string,JSONPath=.spec.schedule
// +kubebuilder:printcolumn:name=Last,type=date,JSONPath=.status.lastScheduleTime
// +kubebuilder:printcolumn:name=Ready,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name=Message,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name=Age,type=date,JSONPath=.metadata.creationTimestamp
// +kubebuilder:printcolumn:name=Zone,type=string,JSONPath=.spec.timeZone,priority=1
// +kubebuilder:printcolumn:name=Active,type=integer,JSONPath=.status.active,priority=1
type CronExecution struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec says what to run, and when.
	Spec CronExecutionSpec `json:"spec"`

	// Status tells of the last run and the next.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status CronExecutionStatus `json:"status,omitzero"`
}

// CronExecutionList is a list of CronExecutions.
//
// +kubebuilder:object:root=true
type CronExecutionList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []CronExecution `json:"items"`
}

// CronExecutionSpec says what to run, and when.
type CronExecutionSpec struct {
	// Schedule is minute, hour, day of the month, month and day of the week,
	// such as "*/5 * * * *"; or @hourly, @daily, @weekly, @monthly or @yearly;
	// or an interval, such as "@every 90s". Sunday is 0 or 7. A new schedule
	// counts from its edit.
	// +kubebuilder:validation:MaxLength=512
	// +kubebuilder:validation:XValidation:rule=`self.matches('^ *(([-*?,/0-9a-zA-Z]+ +){4}[-*?,/0-9a-zA-Z]+|@(yearly|annually|monthly|weekly|daily|midnight|hourly|every ([0-9]{1,6}[hms]){1,3})) *$')`,message="must be five fields such as '*/5 * * * *', a name such as @daily, or an interval such as '@every 90s' or '@every 24h', in h, m and s; a zone goes in timeZone"
	Schedule string `json:"schedule"`

	// TimeZone is the IANA name of the schedule's zone, such as Europe/Berlin.
	// The default is UTC.
	// +kubebuilder:validation:MaxLength=64
	// +optional
	TimeZone string `json:"timeZone,omitempty"`

	// Suspend stops new runs. Those that have started go on.
	// +optional
	Suspend bool `json:"suspend,omitempty"`

	// ConcurrencyPolicy says what happens when a run is due before the last has
	// finished: Allow starts it, Forbid holds it back until then, and Replace
	// cancels the last. The default is Allow.
	// +kubebuilder:default=Allow
	// +optional
	ConcurrencyPolicy ConcurrencyPolicy `json:"concurrencyPolicy,omitempty"`

	// StartingDeadlineSeconds skips a run that could not start this soon after
	// its time. Without it, the latest missed run starts however late.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	StartingDeadlineSeconds *int32 `json:"startingDeadlineSeconds,omitempty"`

	// SuccessfulExecutionsHistoryLimit is how many Completed Executions are
	// kept. The default is 3.
	// +kubebuilder:default=3
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	// +optional
	SuccessfulExecutionsHistoryLimit *int32 `json:"successfulExecutionsHistoryLimit,omitempty"`

	// FailedExecutionsHistoryLimit is how many Failed Executions are kept. The
	// default is 1.
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1000
	// +optional
	FailedExecutionsHistoryLimit *int32 `json:"failedExecutionsHistoryLimit,omitempty"`

	// Template is the spec of each Execution.
	Template ExecutionSpec `json:"template"`
}

// ConcurrencyPolicy says whether the runs of a CronExecution may overlap.
//
// +kubebuilder:validation:Enum=Allow;Forbid;Replace
type ConcurrencyPolicy string

// The concurrency policies.
const (
	ConcurrencyAllow   ConcurrencyPolicy = "Allow"
	ConcurrencyForbid  ConcurrencyPolicy = "Forbid"
	ConcurrencyReplace ConcurrencyPolicy = "Replace"
)

// CronExecutionStatus tells of the last run and the next.
type CronExecutionStatus struct {
	CommonStatus `json:",inline"`

	// Active is how many of its Executions are Pending or Running.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	Active int32 `json:"active,omitempty"`

	// LastScheduleTime is the time for which the latest Execution was created.
	// No time up to this one runs again.
	// +optional
	LastScheduleTime *metav1.Time `json:"lastScheduleTime,omitempty"`

	// LastSuccessfulTime is when one of its Executions last completed.
	// +optional
	LastSuccessfulTime *metav1.Time `json:"lastSuccessfulTime,omitempty"`

	// NextScheduleTime is when the next run is due. It is absent while suspended.
	// +optional
	NextScheduleTime *metav1.Time `json:"nextScheduleTime,omitempty"`

	// ObservedSchedule is the spec.schedule that Davit last saw.
	// +optional
	ObservedSchedule string `json:"observedSchedule,omitempty"`

	// ObservedTimeZone is the spec.timeZone that Davit last saw.
	// +optional
	ObservedTimeZone string `json:"observedTimeZone,omitempty"`

	// ScheduleEditTime is when the schedule or its time zone was last edited.
	// No run is made up for a time before it.
	// +optional
	ScheduleEditTime *metav1.Time `json:"scheduleEditTime,omitempty"`
}
