package catalog

import (
	"encoding/json"
	"reflect"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
)

func TestConvertCarriesEveryField(t *testing.T) {
	g := NewWithT(t)
	var spec v1alpha1.EndpointConfigSpec
	g.Expect(json.Unmarshal([]byte(`{
		"method": "post", "urlTemplate": "https://a.example/{id}", "headers": {"a": "b"},
		"urlParamSpecs": {"id": {"default": "x", "minBytes": 1, "maxBytes": 2}},
		"querySpecs": [{"type": "const", "key": "v", "value": "1"},
			{"type": "slotted", "key": "k", "slot": "s", "mode": "optional", "default": "ddd", "minBytes": 3, "maxBytes": 4}],
		"secretHeaders": [{"name": "authorization", "prefix": "Bearer ", "secretKeyRef": {"name": "n", "key": "k"}}],
		"overridableRequestHeaders": ["c"], "exposedResponseHeaders": ["d"], "requestBodyType": "utf8", "responseBodyType": "bytes",
		"responseMaxBytes": 5, "timeoutMs": 6, "allowNon2xxStatus": true,
		"retryPolicy": {"maxAttempts": 7, "baseBackoffMs": 8, "maxBackoffMs": 9, "maxRetryDelayMs": 10, "rateLimitBackoffMs": 11,
			"retryOnIoErrors": false, "retryOnTimeout": true, "respectRetryAfter": false, "retryOnStatus": []}}`), &spec)).To(Succeed())
	for _, part := range []any{spec, *spec.RetryPolicy} {
		for field, value := range reflect.ValueOf(part).Fields() {
			g.Expect(value.IsZero()).To(BeFalse(), "this test must set %s", field.Name)
		}
	}

	converted := convert(&spec, nil)
	g.Expect(converted.SecretHeaders).To(ConsistOf(And(HaveField("Name", "authorization"), HaveField("Prefix", "Bearer "))))
	g.Expect(json.Marshal(converted)).To(MatchJSON(`{
		"method": "post", "url_template": "https://a.example/{id}", "headers": {"a": "b"},
		"url_param_specs": {"id": {"default": "x", "min_bytes": 1, "max_bytes": 2}},
		"query_specs": [{"type": "const", "key": "v", "value": "1"},
			{"type": "slotted", "key": "k", "slot": "s", "mode": "optional", "default": "ddd", "min_bytes": 3, "max_bytes": 4}],
		"overridable_request_headers": ["c"], "exposed_response_headers": ["d"], "request_body_type": "utf8", "response_body_type": "bytes",
		"response_max_bytes": 5, "timeout_ms": 6, "allow_non_2xx_status": true,
		"retry_policy": {"max_attempts": 7, "base_backoff_ms": 8, "max_backoff_ms": 9, "max_retry_delay_ms": 10, "rate_limit_backoff_ms": 11,
			"retry_on_io_errors": false, "retry_on_timeout": true, "respect_retry_after": false, "retry_on_status": []}}`))
}

func TestValidateSpellsFieldsAsAnEndpointConfigDoes(t *testing.T) {
	err := Validate(&v1alpha1.EndpointConfigSpec{
		Method: "GET", URLTemplate: "http://a/{user_id}",
		URLParamSpecs: map[string]v1alpha1.URLParamSpec{"user_id": {MinBytes: new(int64(-1))}},
	})
	NewWithT(t).Expect(err).To(MatchError(HavePrefix("urlParamSpecs[user_id].minBytes: must be >= 0")))
}
