// Package weburl parses URLs as the WHATWG URL Standard does, and so as browsers
// and fetch do. It sets up a library, and corrects it where it strays from the standard.
package weburl

import (
	"errors"
	"strings"
	"sync"

	whatwg "github.com/nlnwa/whatwg-url/url"
)

// URL has the getters and setters of JavaScript's URL. Resolve a reference with
// this package's Parse, as the method of that name lacks a correction.
type URL = whatwg.Url

// The library's own errors quote the URL, which may hold a secret.
var errInvalid = errors.New("invalid URL")

var parser = sync.OnceValue(func() whatwg.Parser {
	return whatwg.NewParser(
		whatwg.WithPathPercentEncodeSet(whatwg.PathPercentEncodeSet.Set('^')),
		whatwg.WithPreParseHostFunc(prepareHost),
		whatwg.WithPostParseHostFunc(revealDomain),
	)
})

// Parse resolves text against base, which may be nil. The time that it takes can
// grow with the square of the length, so outside a sandbox, bound the length first.
func Parse(text string, base *URL) (*URL, error) {
	parsed, err := parser().BasicParser(text, base, nil, whatwg.NoState)
	if err != nil {
		return nil, errInvalid
	}
	// A space that ends an opaque path is escaped, so that it outlasts the query or fragment after it.
	if parsed.OpaquePath() && strings.HasSuffix(parsed.Pathname(), " ") {
		href, end := parsed.Href(false), len(parsed.Protocol())+len(parsed.Pathname())
		return Parse(href[:end-1]+"%20"+href[end:], nil)
	}
	return parsed, nil
}

// Origin returns the scheme, host and port of u, or "null" if its origin is opaque.
func Origin(u *URL) string {
	if u.Scheme() == "blob" {
		if inner, err := Parse(u.Pathname(), nil); err == nil && (inner.Scheme() == "http" || inner.Scheme() == "https") {
			u = inner
		}
	}
	if !u.IsSpecialScheme() || u.Scheme() == "file" {
		return "null"
	}
	return u.Protocol() + "//" + u.Host()
}
