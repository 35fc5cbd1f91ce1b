// Package endpoint describes the preconfigured HTTP calls that JavaScript guests
// make by name. A guest fills the slots that an Endpoint opens, and chooses
// nothing else.
//
// A field that is left at its zero value takes its default.
package endpoint

import (
	"maps"
	"slices"
)

// Endpoint is one preconfigured HTTP call.
type Endpoint struct {
	// Method is GET, POST, PUT, PATCH, DELETE, HEAD or OPTIONS, in either letter case.
	Method string `json:"method"`
	// URLTemplate is an http or https URL with {slot} placeholders, and with no
	// query or fragment.
	URLTemplate string `json:"url_template"`
	// URLParamSpecs has one entry for each placeholder.
	URLParamSpecs map[string]URLParamSpec `json:"url_param_specs,omitempty"`
	// QuerySpecs builds the query, in order.
	QuerySpecs []QuerySpec `json:"query_specs,omitempty"`
	// Headers are sent with every call.
	Headers map[string]string `json:"headers,omitempty"`
	// SecretHeaders are sent with every call and hidden from the guest.
	// They have no JSON form.
	SecretHeaders []SecretHeader `json:"-"`
	// OverridableRequestHeaders names the headers that the guest may set.
	OverridableRequestHeaders []string `json:"overridable_request_headers,omitempty"`
	// ExposedResponseHeaders names the headers that the guest may read.
	ExposedResponseHeaders []string `json:"exposed_response_headers,omitempty"`
	// RequestBodyType is what the guest may send. The default is BodyJSON.
	RequestBodyType BodyType `json:"request_body_type,omitempty"`
	// ResponseBodyType is what the guest receives. The default is BodyJSON.
	ResponseBodyType BodyType `json:"response_body_type,omitempty"`
	// ResponseMaxBytes bounds the response body after decompression.
	// The default is the pool's.
	ResponseMaxBytes *int64 `json:"response_max_bytes,omitempty"`
	// TimeoutMs bounds each attempt. The default is the pool's.
	TimeoutMs *int64 `json:"timeout_ms,omitempty"`
	// AllowNon2xxStatus hands every status to the guest. By default a status
	// outside 200-299 fails the call.
	AllowNon2xxStatus bool `json:"allow_non_2xx_status,omitempty"`
	// RetryPolicy says when to try again. By default there is one attempt.
	RetryPolicy RetryPolicy `json:"retry_policy,omitzero"`
}

// BodyType says how a body maps to a JavaScript value.
type BodyType string

// The body types.
const (
	BodyJSON  BodyType = "json"  // any value that JSON can hold
	BodyUTF8  BodyType = "utf8"  // a string
	BodyBytes BodyType = "bytes" // a typed array, ArrayBuffer or DataView
)

// URLParamSpec constrains the value of one placeholder.
type URLParamSpec struct {
	// Default stands in for a missing or empty value.
	Default *string `json:"default,omitempty"`
	// MinBytes and MaxBytes bound the value's length in UTF-8, before escaping.
	MinBytes *int64 `json:"min_bytes,omitempty"`
	MaxBytes *int64 `json:"max_bytes,omitempty"`
}

// QuerySpec makes one pair of the query.
type QuerySpec struct {
	// Type says which of the fields after Key apply.
	Type QueryType `json:"type"`
	// Key is the pair's name in the URL.
	Key string `json:"key"`

	// Value is the value of a QueryConst.
	Value *string `json:"value,omitempty"`

	// Slot is the name under which the guest passes the value of a QuerySlotted.
	Slot string `json:"slot,omitempty"`
	// Mode says what a missing or empty value means. The default is QueryRequired.
	Mode QueryMode `json:"mode,omitempty"`
	// Default stands in for a missing value, and for an empty one unless Mode allows that.
	Default *string `json:"default,omitempty"`
	// MinBytes and MaxBytes bound the value's length in UTF-8, before escaping.
	MinBytes *int64 `json:"min_bytes,omitempty"`
	MaxBytes *int64 `json:"max_bytes,omitempty"`
}

// QueryType says where the value of a query pair comes from.
type QueryType string

// The query types.
const (
	QueryConst   QueryType = "const"   // the configuration
	QuerySlotted QueryType = "slotted" // the guest
)

// QueryMode says what a missing or empty value of a slotted query means.
type QueryMode string

// The query modes.
const (
	QueryRequired           QueryMode = "required"             // missing or empty fails the call
	QueryRequiredAllowEmpty QueryMode = "required_allow_empty" // missing fails the call
	QueryOptional           QueryMode = "optional"             // missing or empty leaves the pair out
	QueryOptionalAllowEmpty QueryMode = "optional_allow_empty" // missing leaves the pair out
)

// RetryPolicy says which failures are tried again, and after how long.
// After failed attempt n the wait is BaseBackoffMs * 2^(n-1), at most
// MaxBackoffMs. No wait is longer than MaxRetryDelayMs.
type RetryPolicy struct {
	// MaxAttempts counts the first attempt too. The default is 1.
	MaxAttempts *int64 `json:"max_attempts,omitempty"`
	// BaseBackoffMs is the first wait. The default is 100.
	BaseBackoffMs *int64 `json:"base_backoff_ms,omitempty"`
	// MaxBackoffMs is where the doubling stops. The default is 5,000.
	MaxBackoffMs *int64 `json:"max_backoff_ms,omitempty"`
	// MaxRetryDelayMs caps every wait, Retry-After too. The default is 30,000.
	MaxRetryDelayMs *int64 `json:"max_retry_delay_ms,omitempty"`
	// RateLimitBackoffMs is the least wait after a 429 whose Retry-After is not
	// used. The default is 1,000.
	RateLimitBackoffMs *int64 `json:"rate_limit_backoff_ms,omitempty"`
	// RetryOnIOErrors retries failed connections. The default is true.
	RetryOnIOErrors *bool `json:"retry_on_io_errors,omitempty"`
	// RetryOnTimeout retries attempts that timed out. The default is true.
	RetryOnTimeout *bool `json:"retry_on_timeout,omitempty"`
	// RespectRetryAfter waits the whole seconds that a 429 asks for. The default is true.
	RespectRetryAfter *bool `json:"respect_retry_after,omitempty"`
	// RetryOnStatus lists the statuses to retry. Nil means 429, 500, 502, 503
	// and 504; an empty list means none.
	RetryOnStatus []int `json:"retry_on_status,omitzero"`
}

// clone returns a copy that shares no memory with e.
func (e Endpoint) clone() Endpoint {
	e.URLParamSpecs = maps.Clone(e.URLParamSpecs)
	for slot, spec := range e.URLParamSpecs {
		detach(&spec.Default)
		detach(&spec.MinBytes, &spec.MaxBytes)
		e.URLParamSpecs[slot] = spec
	}
	e.QuerySpecs = slices.Clone(e.QuerySpecs)
	for i := range e.QuerySpecs {
		spec := &e.QuerySpecs[i]
		detach(&spec.Value, &spec.Default)
		detach(&spec.MinBytes, &spec.MaxBytes)
	}
	e.Headers = maps.Clone(e.Headers)
	e.SecretHeaders = slices.Clone(e.SecretHeaders)
	e.OverridableRequestHeaders = slices.Clone(e.OverridableRequestHeaders)
	e.ExposedResponseHeaders = slices.Clone(e.ExposedResponseHeaders)
	detach(&e.ResponseMaxBytes, &e.TimeoutMs)

	retry := &e.RetryPolicy
	detach(&retry.MaxAttempts, &retry.BaseBackoffMs, &retry.MaxBackoffMs, &retry.MaxRetryDelayMs, &retry.RateLimitBackoffMs)
	detach(&retry.RetryOnIOErrors, &retry.RetryOnTimeout, &retry.RespectRetryAfter)
	retry.RetryOnStatus = slices.Clone(retry.RetryOnStatus)
	return e
}

// detach points each optional field at a copy of its value.
func detach[T any](fields ...**T) {
	for _, field := range fields {
		if *field != nil {
			*field = new(**field)
		}
	}
}
