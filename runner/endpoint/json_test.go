package endpoint

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// fullConfig returns the JSON of a Config that sets every field.
func fullConfig(t *testing.T) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/full.json")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func parse[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func marshal(t *testing.T, value any) []byte {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestJSONRoundTrip(t *testing.T) {
	for _, data := range [][]byte{
		fullConfig(t),
		[]byte(`{}`),
		[]byte(`{"endpoints": {"a": {"method": "GET", "url_template": "http://a", "retry_policy": {"retry_on_status": []}}}}`),
	} {
		if diff := cmp.Diff(parse[any](t, data), parse[any](t, marshal(t, parse[Config](t, data)))); diff != "" {
			t.Error(diff)
		}
	}
}

func TestInvalidJSONNamesItsCause(t *testing.T) {
	const slotted = `"query_specs": [{"type": "slotted", "key": "k", "slot": "s", `
	for fields, want := range map[string]string{
		`"Timeout_ms": 1`:                                `unknown field "Timeout_ms"`,
		`"secret_headers": []`:                           `unknown field "secret_headers"`,
		`"retry_policy": {"maxAttempts": 1}`:             `unknown field "retry_policy.maxAttempts"`,
		`"method": "get"`:                                `duplicate field "method"`,
		`"timeout_ms": 0`:                                "timeout_ms: must be >= 1",
		`"response_max_bytes": 0`:                        "response_max_bytes: must be >= 1",
		`"request_body_type": ""`:                        "request_body_type: must not be empty",
		`"response_body_type": "xml"`:                    "response_body_type: must be one of",
		`"retry_policy": {"max_attempts": 0}`:            "max_attempts: must be >= 1",
		`"retry_policy": {"max_retry_delay_ms": 0}`:      "max_retry_delay_ms: must be >= 1",
		`"retry_policy": {"base_backoff_ms": 5001}`:      "max_backoff_ms: 5000 is below the base backoff of 5001",
		`"retry_policy": {"retry_on_status": [600]}`:     "retry_on_status[0]: invalid HTTP status 600",
		`"headers": {"a b": ""}`:                         "invalid header name",
		`"headers": {"a": "x\ny"}`:                       "invalid header value",
		`"headers": {"a": null}`:                         "must be a string",
		`"headers": {"X-A": "", "x-a": ""}`:              "duplicate header",
		`"headers": {"host": "b"}`:                       "set by the HTTP client alone",
		`"overridable_request_headers": ["HOST"]`:        "set by the HTTP client alone",
		`"exposed_response_headers": [""]`:               "invalid header name",
		`"url_param_specs": {"x": {}}`:                   `"x" has no placeholder`,
		slotted + `"value": "v"}]`:                       "query_specs[0].value: is for const queries",
		slotted + `"mode": "maybe"}]`:                    "query_specs[0].mode: must be one of",
		slotted + `"min_bytes": 2, "max_bytes": 1}]`:     "2 is above the maximum of 1",
		slotted + `"default": "é", "max_bytes": 1}]`:     "default: is too long",
		slotted + `"default": "a", "min_bytes": 2}]`:     "default: is too short",
		`"query_specs": [{"type": "const", "key": "k"}]`: "value: is required",
	} {
		text := `{"method": "get", "url_template": "http://a.test", ` + fields + `}`
		if err := json.Unmarshal([]byte(text), new(Endpoint)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Endpoint with %s: got %v, want %s", fields, err, want)
		}
		err := json.Unmarshal([]byte(`{"endpoints": {"crm": `+text+`}}`), new(Config))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `"crm"`) {
			t.Errorf("Config with %s: got %v, want the name and %s", fields, err, want)
		}
	}
}
