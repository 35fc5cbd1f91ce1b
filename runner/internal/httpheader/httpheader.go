// Package httpheader says which headers may go into an outbound request, and
// how they are spelled there.
package httpheader

import (
	"fmt"
	"maps"
	"net/http"
	"net/textproto"
	"slices"

	"golang.org/x/net/http/httpguts"
)

// IsReserved says whether a header routes or frames a message. Only the
// transport sets those: a chosen Host, for one, would get round the allowlist.
func IsReserved(name string) bool {
	switch http.CanonicalHeaderKey(name) {
	case "Host", "Content-Length", "Transfer-Encoding", "Connection", "Keep-Alive", "Upgrade",
		"Te", "Trailer", "Proxy-Connection", "Proxy-Authorization":
		return true
	}
	return false
}

// CheckName fails unless name is well formed.
func CheckName(name string) error {
	if !httpguts.ValidHeaderFieldName(name) {
		return fmt.Errorf("invalid header name %.64q: use letters, digits and hyphens", name)
	}
	return nil
}

// CheckSettable fails unless name is well formed and not reserved.
func CheckSettable(name string) error {
	if IsReserved(name) {
		return fmt.Errorf("header %q is set by the HTTP client alone; remove it", name)
	}
	return CheckName(name)
}

// CheckValue fails unless value is well formed. Its error never holds the value.
func CheckValue(name, value string) error {
	if !httpguts.ValidHeaderFieldValue(value) {
		return fmt.Errorf("invalid header value for %.64q: remove its line breaks and control characters", name)
	}
	return nil
}

// Parse checks one layer of headers, in which no name may occur twice.
func Parse(layer map[string]string) (http.Header, error) {
	header := make(http.Header, len(layer))
	for _, name := range slices.Sorted(maps.Keys(layer)) {
		if err := CheckSettable(name); err != nil {
			return nil, err
		}
		if err := CheckValue(name, layer[name]); err != nil {
			return nil, err
		}
		if header.Values(name) != nil {
			return nil, fmt.Errorf("duplicate header %.64q: names ignore letter case, so keep one", name)
		}
		header.Set(name, textproto.TrimString(layer[name])) // HTTP/2 forbids padding
	}
	return header, nil
}
