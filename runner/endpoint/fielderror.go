package endpoint

import (
	"fmt"
	"strings"
)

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

// CamelCase returns the error with its Field spelt as in an EndpointConfig.
func (e *FieldError) CamelCase() *FieldError {
	var field strings.Builder
	inKey, startsWord := false, false
	for _, r := range e.Field {
		inKey = r == '[' || inKey && r != ']'
		switch {
		case r == '_' && !inKey:
			startsWord = true
		case startsWord:
			field.WriteString(strings.ToUpper(string(r)))
			startsWord = false
		default:
			field.WriteRune(r)
		}
	}
	return &FieldError{Field: field.String(), Problem: e.Problem}
}
