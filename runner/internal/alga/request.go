// Package alga translates between HTTP exchanges and the JSON that guests of
// the alga ABI read and write.
package alga

import (
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"davit.dev/davit/internal/charset"
	"davit.dev/davit/internal/formurl"
	"davit.dev/davit/internal/sandbox/plainjson"
)

// Request is what a guest's handler receives.
type Request struct {
	Context Context `json:"context"`
	HTTP    HTTP    `json:"http"`
}

// Context says on whose behalf a guest runs.
type Context struct {
	RequestID   *string `json:"request_id"`
	TenantID    string  `json:"tenant_id"`
	ExtensionID string  `json:"extension_id"`
	VersionID   *string `json:"version_id"`
}

// HTTP is the request that a guest is to answer. A nil Body is absent.
type HTTP struct {
	Method  string            `json:"method"`
	Path    string            `json:"path"`
	Query   map[string]string `json:"query"`
	Headers map[string]string `json:"headers"`
	Body    []byte            `json:"body_b64"`
}

// FromHTTP describes a real request. Header names become lower case and repeated
// headers are joined; of a repeated query key, the first value counts.
func FromHTTP(r *http.Request, path string, body []byte) HTTP {
	described := HTTP{Method: r.Method, Path: path, Headers: make(map[string]string, len(r.Header)+1)}
	if len(body) > 0 {
		described.Body = body
	}
	if r.URL.RawQuery != "" {
		described.Query = map[string]string{}
		for _, pair := range slices.Backward(formurl.Decode(r.URL.RawQuery)) {
			described.Query[validText(pair.Name)] = validText(pair.Value)
		}
	}
	for name, values := range r.Header {
		separator := ", "
		if name == "Cookie" {
			separator = "; "
		}
		described.Headers[strings.ToLower(name)] = charset.HeaderText(strings.Join(values, separator))
	}
	described.Headers["host"] = r.Host
	return described
}

// validText puts U+FFFD where URLSearchParams does.
func validText(text string) string {
	if !utf8.ValidString(text) {
		text, _ = unicode.UTF8.NewDecoder().String(text) // this decoder never fails
	}
	return text
}

// Encode returns the guest's input, without credentials or hop-by-hop headers.
func (r Request) Encode() []byte {
	r.HTTP.Headers = endToEnd(r.HTTP.Headers, "authorization")
	if r.HTTP.Query == nil {
		r.HTTP.Query = map[string]string{}
	}
	return plainjson.Marshal(r)
}
