package endpoint

import (
	"context"
	"fmt"
)

// SecretHeader is a request header whose value the guest never sees. Where a
// response repeats the value, the guest reads "[redacted]".
type SecretHeader struct {
	// Name is the header's name.
	Name string
	// Prefix goes before the value, as "Bearer " does.
	Prefix string
	// Value is asked on each call, so a rotated secret is used at once. If it
	// is nil or fails, nothing is sent. The guest sees the text of its error.
	Value func(context.Context) (Secret, error)
}

// Secret holds a value that printing, logging and JSON do not show.
type Secret struct {
	// A pointer, as fmt prints unexported fields without asking their methods.
	value *string
}

// NewSecret wraps value.
func NewSecret(value string) Secret { return Secret{value: &value} }

// Reveal returns the value.
func (s Secret) Reveal() string {
	if s.value == nil {
		return ""
	}
	return *s.value
}

// Format prints a placeholder, whatever the verb.
func (Secret) Format(state fmt.State, _ rune) { _, _ = fmt.Fprint(state, "[redacted]") }
