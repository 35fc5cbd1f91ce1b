// Package urltemplate parses URLs with {slot} placeholders, and fills them so
// that a value never changes the structure of the URL.
package urltemplate

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

const (
	alphanumeric = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
	unreserved   = alphanumeric + "-._~"
	// pathBytes may stand in a path as they are. With any other byte in it,
	// net/url would encode the path anew, and so turn a slot's %2F into a slash.
	pathBytes = unreserved + "!$&'()*+,;=:@[]/%"
)

// Template is a parsed URL template.
type Template struct {
	// literals has one element more than slots, which go between them.
	literals []string
	slots    []string
	// hostSlots counts the slots that come before the path.
	hostSlots int
}

// IsSlotName says whether name is made of ASCII letters, digits and underscores.
func IsSlotName(name string) bool {
	return name != "" && strings.Trim(name, alphanumeric+"_") == ""
}

// Parse reads an http or https URL that has no query and no fragment.
func Parse(text string) (*Template, error) {
	scheme, rest, found := strings.Cut(text, "://")
	switch {
	case !found || !strings.EqualFold(scheme, "http") && !strings.EqualFold(scheme, "https"):
		return nil, errors.New("must start with http:// or https://")
	case strings.Contains(rest, "?"):
		return nil, errors.New("must not include query parameters; move them to the query specs")
	case strings.Contains(rest, "#"):
		return nil, errors.New("must not include a URL fragment")
	}
	t := &Template{}
	if err := t.split(rest); err != nil {
		return nil, err
	}
	t.literals[0] = scheme + "://" + t.literals[0]
	if _, err := t.Expand(slices.Repeat([]string{"1"}, len(t.slots))); err != nil {
		return nil, err
	}
	return t, nil
}

// split cuts what follows the scheme into literals and slots.
func (t *Template) split(rest string) error {
	inPath := false
	for {
		literal, tail, hasSlot := strings.Cut(rest, "{")
		if strings.Contains(literal, "}") {
			return errors.New("has an unmatched }")
		}
		pathStart := 0
		if !inPath {
			host, _, hasPath := strings.Cut(literal, "/")
			pathStart, inPath = len(host), hasPath
		}
		if _, err := url.PathUnescape(literal); err != nil {
			return fmt.Errorf("has an %w; write a percent sign as %%25", err)
		}
		t.literals = append(t.literals, literal[:pathStart]+escape(literal[pathStart:], pathBytes))
		if !hasSlot {
			return nil
		}
		slot, tail, closed := strings.Cut(tail, "}")
		switch {
		case !closed:
			return errors.New("has an unmatched {")
		case !IsSlotName(slot):
			return fmt.Errorf("has the invalid slot name %q; use ASCII letters, digits and _", slot)
		case slices.Contains(t.slots, slot):
			return fmt.Errorf("has the duplicate slot %q; give each placeholder its own name", slot)
		}
		t.slots = append(t.slots, slot)
		if !inPath {
			t.hostSlots++
		}
		rest = tail
	}
}

// Slots returns the names of the placeholders, in order. Do not change them.
func (t *Template) Slots() []string { return t.slots }

// HasHostSlot says whether a value can change the host or the port.
func (t *Template) HasHostSlot() bool { return t.hostSlots > 0 }

// Domain returns the host, or the fixed domain below which slots choose it.
// It is empty when slots choose the whole host.
func (t *Template) Domain() string {
	// A host cannot hold this character, which marks where the slots are.
	const mark = "{"
	_, authority, _ := strings.Cut(strings.Join(t.literals, mark), "://")
	authority, _, _ = strings.Cut(authority, "/")
	authority = authority[strings.LastIndex(authority, "@")+1:]
	host, _, _ := strings.Cut(authority, ":")
	if address, isIPv6 := strings.CutPrefix(authority, "["); isIPv6 {
		host, _, _ = strings.Cut(address, "]")
	}
	if lastSlot := strings.LastIndex(host, mark); lastSlot >= 0 {
		_, host, _ = strings.Cut(host[lastSlot:], ".")
	}
	return host
}

// Expand fills the slots with values, given in the order of Slots.
func (t *Template) Expand(values []string) (*url.URL, error) {
	var text strings.Builder
	for i, value := range values {
		text.WriteString(t.literals[i])
		text.WriteString(escape(value, unreserved))
	}
	text.WriteString(t.literals[len(values)])
	target, err := url.Parse(text.String())
	if err != nil {
		// The cause alone, as the URL may hold a password.
		return nil, fmt.Errorf("makes an invalid URL: %w", errors.Unwrap(err))
	}
	if target.Hostname() == "" {
		return nil, errors.New("makes a URL with no host")
	}
	for segment := range strings.SplitSeq(target.EscapedPath(), "/") {
		if plain, _ := url.PathUnescape(segment); plain == "." || plain == ".." {
			return nil, fmt.Errorf("makes the path segment %q, which is not allowed", plain)
		}
	}
	return target, nil
}

// escape percent-encodes every byte of text that is not in keep.
func escape(text, keep string) string {
	const hex = "0123456789ABCDEF"
	escaped := make([]byte, 0, len(text))
	for _, b := range []byte(text) {
		if strings.IndexByte(keep, b) >= 0 {
			escaped = append(escaped, b)
		} else {
			escaped = append(escaped, '%', hex[b>>4], hex[b&0xf])
		}
	}
	return string(escaped)
}

// CheckLength fails if a slot's value is outside its optional bounds.
func CheckLength(value string, minBytes, maxBytes *int64) error {
	switch length := int64(len(value)); {
	case minBytes != nil && length < *minBytes:
		return fmt.Errorf("is too short: %d bytes, and the minimum is %d", length, *minBytes)
	case maxBytes != nil && length > *maxBytes:
		return fmt.Errorf("is too long: %d bytes, and the maximum is %d", length, *maxBytes)
	}
	return nil
}
