package endpoint

import (
	"encoding/json"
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
	err := strictjson.Unmarshal(data, &decoded)
	return Endpoint(decoded), err
}
