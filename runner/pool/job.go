package pool

import (
	"encoding/json"
	"errors"
	"fmt"

	"davit.dev/davit/internal/strictjson"
	"davit.dev/davit/runner/endpoint"
)

// Job is one call of a module's default export.
type Job struct {
	// ModuleSource is an ES module. The pool compiles each distinct source once.
	ModuleSource string `json:"module_source"`
	// Arg is the JSON of the export's one argument. Empty means null.
	Arg json.RawMessage `json:"arg"`
	// Config holds the endpoints that the module may call.
	Config endpoint.Config `json:"config"`
	// Log, if set, gets the lines that the module logged, before Run returns.
	// The level is debug, info, warn or error.
	Log func(level, message string) `json:"-"`
}

var errNoSource = errors.New("module_source must not be empty; give the text of an ES module with a default export")

// UnmarshalJSON refuses unknown fields, an empty source and invalid endpoints.
func (j *Job) UnmarshalJSON(data []byte) error {
	type fields Job
	parsed := fields{Log: j.Log}
	if err := strictjson.Unmarshal(data, &parsed); err != nil {
		return fmt.Errorf("invalid job: %w", err)
	}
	if parsed.ModuleSource == "" {
		return fmt.Errorf("invalid job: %w", errNoSource)
	}
	*j = Job(parsed)
	return nil
}
