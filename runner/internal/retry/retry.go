// Package retry holds the defaults and the arithmetic of an endpoint's retries.
package retry

import (
	"errors"
	"math"
	"net/http"
	"strconv"
	"time"
)

// Settings is an endpoint.RetryPolicy, which converts to it. Nil takes the default.
type Settings struct {
	MaxAttempts, BaseBackoffMs, MaxBackoffMs, MaxRetryDelayMs, RateLimitBackoffMs *int64
	RetryOnIOErrors, RetryOnTimeout, RespectRetryAfter                            *bool
	RetryOnStatus                                                                 []int
}

// Policy is Settings with the defaults filled in.
type Policy struct {
	MaxAttempts                                         int64
	BaseBackoff, MaxBackoff, MaxDelay, RateLimitBackoff time.Duration
	OnIOErrors, OnTimeout, RespectRetryAfter            bool
	OnStatus                                            []int
}

var defaultStatuses = []int{429, 500, 502, 503, 504}

// New fills in the defaults.
func New(s Settings) Policy {
	if s.RetryOnStatus == nil {
		s.RetryOnStatus = defaultStatuses
	}
	return Policy{
		MaxAttempts:       valueOr(s.MaxAttempts, 1),
		BaseBackoff:       Milliseconds(valueOr(s.BaseBackoffMs, 100)),
		MaxBackoff:        Milliseconds(valueOr(s.MaxBackoffMs, 5_000)),
		MaxDelay:          Milliseconds(valueOr(s.MaxRetryDelayMs, 30_000)),
		RateLimitBackoff:  Milliseconds(valueOr(s.RateLimitBackoffMs, 1_000)),
		OnIOErrors:        valueOr(s.RetryOnIOErrors, true),
		OnTimeout:         valueOr(s.RetryOnTimeout, true),
		RespectRetryAfter: valueOr(s.RespectRetryAfter, true),
		OnStatus:          s.RetryOnStatus,
	}
}

func valueOr[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}

// Milliseconds converts a setting to a Duration without overflow.
func Milliseconds(count int64) time.Duration {
	return time.Duration(min(count, int64(math.MaxInt64/time.Millisecond))) * time.Millisecond
}

// Delay returns the wait after a failed attempt, counted from 1. The status is
// 0 when there was no response.
func (p Policy) Delay(attempt int64, status int, retryAfter string) time.Duration {
	backoff := p.MaxBackoff
	if doublings := attempt - 1; p.BaseBackoff <= p.MaxBackoff>>doublings {
		backoff = p.BaseBackoff << doublings
	}
	if status != http.StatusTooManyRequests {
		return min(backoff, p.MaxDelay)
	}
	// Past 32 bits, ParseUint gives its largest value, which still fits a Duration.
	seconds, err := strconv.ParseUint(retryAfter, 10, 32)
	if p.RespectRetryAfter && !errors.Is(err, strconv.ErrSyntax) {
		return min(time.Duration(seconds)*time.Second, p.MaxDelay)
	}
	return min(max(p.RateLimitBackoff, backoff), p.MaxDelay)
}
