package endpoint

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"davit.dev/davit/runner/internal/httpheader"
	"davit.dev/davit/runner/internal/retry"
	"davit.dev/davit/runner/internal/urltemplate"
)

// Validate returns the first fault of e, as a *[FieldError].
func (e Endpoint) Validate() error {
	if first := cmp.Or(
		oneOf("method", strings.ToUpper(e.Method), "GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"),
		e.validateURL(),
		e.validateQueries(),
		e.validateHeaders(),
		oneOf("request_body_type", cmp.Or(e.RequestBodyType, BodyJSON), BodyJSON, BodyUTF8, BodyBytes),
		oneOf("response_body_type", cmp.Or(e.ResponseBodyType, BodyJSON), BodyJSON, BodyUTF8, BodyBytes),
		atLeast("response_max_bytes", e.ResponseMaxBytes, 1),
		atLeast("timeout_ms", e.TimeoutMs, 1),
		e.RetryPolicy.validate(),
	); first != nil {
		return first
	}
	return nil
}

func (e Endpoint) validateURL() *FieldError {
	template, err := urltemplate.Parse(e.URLTemplate)
	if err != nil {
		return fault("url_template", "%v", err)
	}
	if template.HasHostSlot() && len(e.SecretHeaders) > 0 {
		return fault("url_template", "must have no slot in its host or port, as the endpoint has secret headers")
	}
	for _, slot := range template.Slots() {
		if _, specified := e.URLParamSpecs[slot]; !specified {
			return fault("url_param_specs", "missing entry for the placeholder {%s}; an empty one will do", slot)
		}
	}
	for _, slot := range slices.Sorted(maps.Keys(e.URLParamSpecs)) {
		if !slices.Contains(template.Slots(), slot) {
			return fault("url_param_specs", "entry %q has no placeholder in the URL template", slot)
		}
		spec := e.URLParamSpecs[slot]
		if err := validateBounds("url_param_specs["+slot+"]", spec.Default, spec.MinBytes, spec.MaxBytes); err != nil {
			return err
		}
	}
	return nil
}

func (e Endpoint) validateQueries() *FieldError {
	for i, spec := range e.QuerySpecs {
		if err := spec.validate(fmt.Sprintf("query_specs[%d]", i)); err != nil {
			return err
		}
	}
	return nil
}

func (q QuerySpec) validate(field string) *FieldError {
	switch {
	case q.Key == "":
		return fault(field+".key", "must not be empty")
	case q.Type == QueryConst && q.Value == nil:
		return fault(field+".value", "is required in a const query")
	case q.Type == QueryConst && q != QuerySpec{Type: q.Type, Key: q.Key, Value: q.Value}:
		return fault(field, "a const query takes only a key and a value")
	case q.Type != QuerySlotted:
		return oneOf(field+".type", q.Type, QueryConst, QuerySlotted)
	case q.Value != nil:
		return fault(field+".value", "is for const queries; a slotted query takes a default")
	case !urltemplate.IsSlotName(q.Slot):
		return fault(field+".slot", "invalid slot name %q; use ASCII letters, digits and _", q.Slot)
	}
	mode, fallback := cmp.Or(q.Mode, QueryRequired), q.Default
	if (mode == QueryRequired || mode == QueryOptional) && fallback != nil && *fallback == "" {
		fallback = nil
	}
	return cmp.Or(
		oneOf(field+".mode", mode, QueryRequired, QueryRequiredAllowEmpty, QueryOptional, QueryOptionalAllowEmpty),
		validateBounds(field, fallback, q.MinBytes, q.MaxBytes),
	)
}

func validateBounds(field string, fallback *string, minBytes, maxBytes *int64) *FieldError {
	if err := cmp.Or(atLeast(field+".min_bytes", minBytes, 0), atLeast(field+".max_bytes", maxBytes, 0)); err != nil {
		return err
	}
	if minBytes != nil && maxBytes != nil && *minBytes > *maxBytes {
		return fault(field+".min_bytes", "%d is above the maximum of %d", *minBytes, *maxBytes)
	}
	if fallback != nil {
		if err := urltemplate.CheckLength(*fallback, minBytes, maxBytes); err != nil {
			return fault(field+".default", "%v", err)
		}
	}
	return nil
}

func (e Endpoint) validateHeaders() *FieldError {
	configured, err := httpheader.Parse(e.Headers)
	if err != nil {
		return fault("headers", "%v", err)
	}
	for i, secret := range e.SecretHeaders {
		field := fmt.Sprintf("secret_headers[%d]", i)
		if err := cmp.Or(httpheader.CheckSettable(secret.Name), httpheader.CheckValue(secret.Name, secret.Prefix)); err != nil {
			return fault(field, "%v", err)
		}
		if configured.Values(secret.Name) != nil {
			return fault(field, "duplicate header %q: set it once, as a plain or a secret header", secret.Name)
		}
		configured.Set(secret.Name, "")
	}
	return cmp.Or(
		each("overridable_request_headers", e.OverridableRequestHeaders, httpheader.CheckSettable),
		each("exposed_response_headers", e.ExposedResponseHeaders, httpheader.CheckName),
	)
}

func (p RetryPolicy) validate() *FieldError {
	if err := cmp.Or(
		atLeast("retry_policy.max_attempts", p.MaxAttempts, 1),
		atLeast("retry_policy.base_backoff_ms", p.BaseBackoffMs, 0),
		atLeast("retry_policy.max_backoff_ms", p.MaxBackoffMs, 0),
		atLeast("retry_policy.max_retry_delay_ms", p.MaxRetryDelayMs, 1),
		atLeast("retry_policy.rate_limit_backoff_ms", p.RateLimitBackoffMs, 0),
	); err != nil {
		return err
	}
	if policy := retry.New(retry.Settings(p)); policy.MaxBackoff < policy.BaseBackoff {
		return fault("retry_policy.max_backoff_ms", "%d is below the base backoff of %d",
			policy.MaxBackoff.Milliseconds(), policy.BaseBackoff.Milliseconds())
	}
	return each("retry_policy.retry_on_status", p.RetryOnStatus, func(status int) error {
		if status < 100 || status > 599 {
			return fmt.Errorf("invalid HTTP status %d; use 100 to 599", status)
		}
		return nil
	})
}

func each[T any](field string, items []T, check func(T) error) *FieldError {
	for i, item := range items {
		if err := check(item); err != nil {
			return fault(fmt.Sprintf("%s[%d]", field, i), "%v", err)
		}
	}
	return nil
}

func oneOf[T ~string](field string, value T, allowed ...T) *FieldError {
	if slices.Contains(allowed, value) {
		return nil
	}
	return fault(field, "must be one of %q, not %q", allowed, value)
}

func atLeast(field string, value *int64, least int64) *FieldError {
	if value != nil && *value < least {
		return fault(field, "must be >= %d; leave it out for the default", least)
	}
	return nil
}
