package httpheader

import (
	"context"
	"maps"
	"net/http"
)

type spellingsKey struct{}

// WithSpellings notes how the names of a request's headers were written; of two
// spellings of a name, the first counts. The request itself keeps canonical
// names, which is how every http.RoundTripper on its way looks for them.
func WithSpellings(ctx context.Context, names []string) context.Context {
	if len(names) == 0 {
		return ctx
	}
	return context.WithValue(ctx, spellingsKey{}, names)
}

// Respell returns request with the names that its context notes, for an
// *http.Transport alone. Some HTTP/1.1 servers do not ignore their letter case.
func Respell(request *http.Request) *http.Request {
	names, _ := request.Context().Value(spellingsKey{}).([]string)
	if len(names) == 0 {
		return request
	}
	respelled := *request
	respelled.Header = maps.Clone(request.Header)
	done := make(map[string]bool, len(names))
	for _, name := range names {
		canonical := http.CanonicalHeaderKey(name)
		// Without a value under these very names, net/http adds an Accept-Encoding of its own.
		readByTransport := canonical == "Accept-Encoding" || canonical == "Range"
		if values := request.Header[canonical]; values != nil && name != canonical && !done[canonical] && !readByTransport {
			// The empty entry is not sent, but tells net/http that a User-Agent or an Idempotency-Key is set.
			respelled.Header[name], respelled.Header[canonical] = values, nil
		}
		done[canonical] = true
	}
	return &respelled
}
