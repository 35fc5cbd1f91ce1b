package outbound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/internal/httpheader"
)

// fetch is the alga ABI's http_fetch: one attempt, in which any status is a result.
func fetch(ctx context.Context, options *Options, request guest.Request, room *lease) (guest.Reply, error) {
	method := strings.ToUpper(cmp.Or(request.Method, http.MethodGet))
	if method == http.MethodConnect {
		return guest.Reply{}, errors.New("the method CONNECT is not allowed")
	}
	target, err := url.Parse(request.URL)
	if err != nil {
		return guest.Reply{}, fmt.Errorf("invalid URL: %w", errors.Unwrap(err))
	}
	if err := checkScheme(target); err != nil {
		return guest.Reply{}, err
	}
	// net/url leaves the query as written, and a space would end the request line.
	target.RawQuery = strings.ReplaceAll(target.RawQuery, " ", "%20")

	// Guests pass on the headers that they received, so these are dropped, not refused.
	fields := maps.Clone(request.Headers)
	maps.DeleteFunc(fields, func(name, _ string) bool { return httpheader.IsReserved(name) })
	header, err := httpheader.Parse(fields)
	if err != nil {
		return guest.Reply{}, err
	}
	setDefault(header, "User-Agent", userAgent)

	answer, err := (&exchange{
		transport: options.Transport,
		method:    method,
		url:       target,
		header:    header,
		body:      request.Body.Data,
		timeout:   options.Timeout,
		maxBytes:  options.ResponseMaxBytes,
		wantsBody: func(int) bool { return true },
	}).attempt(ctx, room)
	if err != nil {
		return guest.Reply{}, err
	}

	reply := guest.Reply{Status: answer.status, Headers: make(map[string]string, len(answer.header))}
	for name, values := range answer.header {
		if name == "Content-Length" || !httpheader.IsReserved(name) {
			reply.Headers[strings.ToLower(name)] = headerText(values...)
		}
	}
	if len(answer.body) > 0 {
		reply.Body = guest.Body{Type: guest.BodyBytes, Data: answer.body}
	}
	return reply, nil
}
