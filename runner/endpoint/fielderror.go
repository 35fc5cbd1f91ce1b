package endpoint

import "fmt"

// FieldError is a fault in one field of an Endpoint.
type FieldError struct {
	// Field is the path in job JSON, such as query_specs[0].min_bytes.
	Field string
	// Problem says what is wrong with it.
	Problem string
}

func fault(field, format string, args ...any) *FieldError {
	return &FieldError{Field: field, Problem: fmt.Sprintf(format, args...)}
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Problem }
