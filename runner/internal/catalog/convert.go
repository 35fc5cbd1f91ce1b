package catalog

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/runner/endpoint"
)

type secretReader func(context.Context, v1alpha1.KeyReference) (endpoint.Secret, error)

// Validate says why an EndpointConfig cannot be used, without reading its Secrets.
func Validate(spec *v1alpha1.EndpointConfigSpec) error {
	return inCamelCase(convert(spec, nil).Validate())
}

func inCamelCase(err error) error {
	if fault, ok := errors.AsType[*endpoint.FieldError](err); ok {
		return &endpoint.FieldError{Field: camelCase(fault.Field), Problem: fault.Problem}
	}
	return err
}

// camelCase spells a path in job JSON as an EndpointConfig does. Keys in brackets are the user's, and stay.
func camelCase(path string) string {
	var spelt strings.Builder
	inKey, startsWord := false, false
	for _, char := range path {
		inKey = char == '[' || inKey && char != ']'
		switch {
		case char == '_' && !inKey:
			startsWord = true
		case startsWord:
			spelt.WriteRune(unicode.ToUpper(char))
			startsWord = false
		default:
			spelt.WriteRune(char)
		}
	}
	return spelt.String()
}

func convert(spec *v1alpha1.EndpointConfigSpec, readSecret secretReader) endpoint.Endpoint {
	converted := endpoint.Endpoint{
		Method:                    spec.Method,
		URLTemplate:               spec.URLTemplate,
		URLParamSpecs:             make(map[string]endpoint.URLParamSpec, len(spec.URLParamSpecs)),
		Headers:                   make(map[string]string, len(spec.Headers)),
		OverridableRequestHeaders: spec.OverridableRequestHeaders,
		ExposedResponseHeaders:    spec.ExposedResponseHeaders,
		RequestBodyType:           endpoint.BodyType(spec.RequestBodyType),
		ResponseBodyType:          endpoint.BodyType(spec.ResponseBodyType),
		ResponseMaxBytes:          spec.ResponseMaxBytes,
		TimeoutMs:                 spec.TimeoutMs,
		AllowNon2xxStatus:         spec.AllowNon2xxStatus,
		RetryPolicy:               convertRetries(spec.RetryPolicy),
	}
	for slot, param := range spec.URLParamSpecs {
		converted.URLParamSpecs[slot] = endpoint.URLParamSpec(param)
	}
	for _, query := range spec.QuerySpecs {
		converted.QuerySpecs = append(converted.QuerySpecs, endpoint.QuerySpec{
			Type: endpoint.QueryType(query.Type), Key: query.Key, Value: query.Value,
			Slot: query.Slot, Mode: endpoint.QueryMode(query.Mode),
			Default: query.Default, MinBytes: query.MinBytes, MaxBytes: query.MaxBytes,
		})
	}
	for name, value := range spec.Headers {
		converted.Headers[name] = string(value)
	}
	for _, header := range spec.SecretHeaders {
		converted.SecretHeaders = append(converted.SecretHeaders, endpoint.SecretHeader{
			Name:   header.Name,
			Prefix: string(header.Prefix),
			Value:  func(ctx context.Context) (endpoint.Secret, error) { return readSecret(ctx, header.SecretKeyRef) },
		})
	}
	return converted
}

func convertRetries(policy *v1alpha1.RetryPolicy) endpoint.RetryPolicy {
	if policy == nil {
		return endpoint.RetryPolicy{}
	}
	converted := endpoint.RetryPolicy{
		BaseBackoffMs:      policy.BaseBackoffMs,
		MaxBackoffMs:       policy.MaxBackoffMs,
		MaxRetryDelayMs:    policy.MaxRetryDelayMs,
		RateLimitBackoffMs: policy.RateLimitBackoffMs,
		RetryOnIOErrors:    policy.RetryOnIOErrors,
		RetryOnTimeout:     policy.RetryOnTimeout,
		RespectRetryAfter:  policy.RespectRetryAfter,
	}
	if policy.MaxAttempts != 0 {
		converted.MaxAttempts = new(int64(policy.MaxAttempts))
	}
	// An empty list means no status, and an absent one the default statuses.
	if policy.RetryOnStatus != nil {
		converted.RetryOnStatus = make([]int, len(policy.RetryOnStatus))
		for i, status := range policy.RetryOnStatus {
			converted.RetryOnStatus[i] = int(status)
		}
	}
	return converted
}
