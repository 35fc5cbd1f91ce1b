package endpoint

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"davit.dev/davit/internal/strictjson"
)

type configJSON[E any] struct {
	Endpoints map[string]E `json:"endpoints,omitempty"`
}

// MarshalJSON writes {"endpoints": {...}}, without secret headers.
func (c Config) MarshalJSON() ([]byte, error) {
	return json.Marshal(configJSON[Endpoint]{Endpoints: c.endpoints})
}

// UnmarshalJSON reads {"endpoints": {...}}. It refuses unknown fields and invalid endpoints.
func (c *Config) UnmarshalJSON(data []byte) error {
	var raw configJSON[json.RawMessage]
	if err := strictjson.Unmarshal(data, &raw); err != nil {
		return err
	}
	endpoints := make(map[string]Endpoint, len(raw.Endpoints))
	for _, name := range slices.Sorted(maps.Keys(raw.Endpoints)) {
		endpoint, err := decode(raw.Endpoints[name])
		if err != nil {
			return invalidEndpoint(name, err)
		}
		endpoints[name] = endpoint
	}
	config, err := NewConfig(endpoints)
	if err == nil {
		*c = config
	}
	return err
}

// UnmarshalJSON refuses unknown fields, and whatever Validate refuses.
func (e *Endpoint) UnmarshalJSON(data []byte) error {
	decoded, err := decode(data)
	if err != nil {
		return err
	}
	if err := decoded.Validate(); err != nil {
		return err
	}
	*e = decoded
	return nil
}

func decode(data []byte) (Endpoint, error) {
	type fields Endpoint // without the method that calls this function
	var decoded fields
	if err := strictjson.Unmarshal(data, &decoded); err != nil {
		return Endpoint{}, err
	}
	return Endpoint(decoded), refuseBlanks(data)
}

// refuseBlanks finds values that decode to "", where they would pass for a default.
func refuseBlanks(data []byte) error {
	var written struct {
		RequestBodyType  *string            `json:"request_body_type"`
		ResponseBodyType *string            `json:"response_body_type"`
		Headers          map[string]*string `json:"headers"`
		QuerySpecs       []struct {
			Mode *string `json:"mode"`
		} `json:"query_specs"`
	}
	if err := json.Unmarshal(data, &written); err != nil {
		return err
	}
	choices := map[string]*string{
		"request_body_type":  written.RequestBodyType,
		"response_body_type": written.ResponseBodyType,
	}
	for i, spec := range written.QuerySpecs {
		choices[fmt.Sprintf("query_specs[%d].mode", i)] = spec.Mode
	}
	for field, choice := range choices {
		if choice != nil && *choice == "" {
			return fault(field, "must not be empty; leave it out for the default")
		}
	}
	for name, value := range written.Headers {
		if value == nil {
			return fault("headers", "the value of %q must be a string", name)
		}
	}
	return nil
}
