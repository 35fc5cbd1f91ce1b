package v1alpha1

// RetryPolicy says when a request is made again, and after how long.
//
// +kubebuilder:validation:XValidation:rule="self.maxBackoffMs >= self.baseBackoffMs",fieldPath=.maxBackoffMs,message="cannot be less than baseBackoffMs"
type RetryPolicy struct {
	// MaxAttempts counts the first request too. The default is 1.
	// +kubebuilder:default=1
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=2147483647
	// +optional
	MaxAttempts int32 `json:"maxAttempts,omitempty"`

	// BaseBackoffMs is the wait in milliseconds after the first failure. It
	// doubles after each further one. The default is 100.
	// +kubebuilder:default=100
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	BaseBackoffMs *int64 `json:"baseBackoffMs,omitempty"`

	// MaxBackoffMs is where the doubling stops. The default is 5000.
	// +kubebuilder:default=5000
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MaxBackoffMs *int64 `json:"maxBackoffMs,omitempty"`

	// MaxRetryDelayMs caps every wait, also one that Retry-After asks for. The
	// default is 30000.
	// +kubebuilder:default=30000
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MaxRetryDelayMs *int64 `json:"maxRetryDelayMs,omitempty"`

	// RateLimitBackoffMs is the least wait after a 429 whose Retry-After is
	// missing or not followed. The default is 1000.
	// +kubebuilder:default=1000
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	RateLimitBackoffMs *int64 `json:"rateLimitBackoffMs,omitempty"`

	// RetryOnIOErrors retries when the connection fails. The default is true.
	// +kubebuilder:default=true
	// +optional
	RetryOnIOErrors *bool `json:"retryOnIoErrors,omitempty"`

	// RetryOnTimeout retries when an attempt passes timeoutMs. The default is true.
	// +kubebuilder:default=true
	// +optional
	RetryOnTimeout *bool `json:"retryOnTimeout,omitempty"`

	// RespectRetryAfter follows a 429's Retry-After, if that is in whole
	// seconds. The default is true.
	// +kubebuilder:default=true
	// +optional
	RespectRetryAfter *bool `json:"respectRetryAfter,omitempty"`

	// RetryOnStatus lists the HTTP statuses to retry; an empty list means none.
	// The default is 429, 500, 502, 503 and 504.
	// +kubebuilder:default={429,500,502,503,504}
	// +kubebuilder:validation:items:Minimum=100
	// +kubebuilder:validation:items:Maximum=599
	// +listType=atomic
	// +optional
	RetryOnStatus []int32 `json:"retryOnStatus,omitzero"`
}
