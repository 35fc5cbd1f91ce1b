package outbound

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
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
	target, err := resolve(request.URL, nil)
	if err != nil {
		return guest.Reply{}, err
	}

	// Guests pass on the headers that they received, so these are dropped, not refused.
	fields := maps.Clone(request.Headers)
	maps.DeleteFunc(fields, func(name, _ string) bool { return httpheader.IsReserved(name) })
	header, err := httpheader.Parse(fields)
	if err != nil {
		return guest.Reply{}, err
	}

	answer, err := (&exchange{
		hop:       hop{method: method, url: target, header: header, body: request.Body.Data},
		transport: options.Transport,
		spellings: sortedKeys(fields),
		timeout:   options.Timeout,
		limit:     newBodyLimit(options.ResponseMaxBytes, ""),
	}).attempt(ctx, room, func(int) interest { return asResult })
	if err != nil {
		return guest.Reply{}, err
	}

	reply := guest.Reply{Status: answer.status, Headers: make(map[string]string, len(answer.header))}
	for name, values := range answer.header {
		if name == "Content-Length" || !httpheader.IsReserved(name) {
			addHeader(&reply, name, values, nil)
		}
	}
	if len(answer.body) > 0 {
		reply.Body = guest.Body{Type: guest.BodyBytes, Data: answer.body}
	}
	return reply, nil
}
