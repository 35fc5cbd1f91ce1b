package endpoint

import (
	"errors"
	"strings"
	"testing"
)

func TestValidate(t *testing.T) {
	slot := map[string]URLParamSpec{"user_id": {}}
	token := []SecretHeader{{Name: "Authorization"}}
	emptyDefault := func(mode QueryMode) []QuerySpec {
		return []QuerySpec{{Type: QuerySlotted, Key: "k", Slot: "s", Mode: mode, Default: new(""), MinBytes: new(int64(1))}}
	}
	for _, c := range []struct {
		endpoint Endpoint
		want     string // empty when valid
	}{
		{Endpoint{URLTemplate: "http://a/{user_id}", URLParamSpecs: slot, SecretHeaders: token}, ""},
		{Endpoint{URLTemplate: "http://{user_id}.a", URLParamSpecs: slot}, ""},
		{Endpoint{URLTemplate: "http://{user_id}.a", URLParamSpecs: slot, SecretHeaders: token}, "url_template: must have no slot"},
		{Endpoint{URLTemplate: "http://a:{user_id}", URLParamSpecs: slot, SecretHeaders: token}, "url_template: must have no slot"},
		{Endpoint{URLTemplate: "http://a/{user_id}"}, "url_param_specs: missing entry for the placeholder {user_id}"},
		{
			Endpoint{URLTemplate: "http://a/{user_id}", URLParamSpecs: map[string]URLParamSpec{"user_id": {MinBytes: new(int64(-1))}}},
			"url_param_specs[user_id].min_bytes: must be >= 0",
		},
		{
			Endpoint{URLTemplate: "http://a", Headers: map[string]string{"authorization": ""}, SecretHeaders: token},
			"secret_headers[0]: duplicate header",
		},
		{Endpoint{URLTemplate: "http://a", QuerySpecs: emptyDefault(QueryOptional)}, ""},
		{Endpoint{URLTemplate: "http://a", QuerySpecs: emptyDefault(QueryOptionalAllowEmpty)}, "query_specs[0].default: is too short"},
	} {
		c.endpoint.Method = "Get"
		err := c.endpoint.Validate()
		fault, isFault := errors.AsType[*FieldError](err)
		if c.want == "" && err != nil || c.want != "" && (!isFault || !strings.HasPrefix(fault.Error(), c.want)) {
			t.Errorf("%+v: got %v, want %q", c.endpoint, err, c.want)
		}
	}
}
