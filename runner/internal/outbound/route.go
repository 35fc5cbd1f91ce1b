package outbound

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/internal/retry"
	"davit.dev/davit/runner/internal/urltemplate"
)

// route is a valid endpoint, ready to be called.
type route struct {
	spec     endpoint.Endpoint
	template *urltemplate.Template
	retry    retry.Policy
	// base holds what all calls have in common.
	base exchange
}

func newRoute(spec endpoint.Endpoint, options *Options) *route {
	spec.RequestBodyType = cmp.Or(spec.RequestBodyType, endpoint.BodyJSON)
	template, _ := urltemplate.Parse(spec.URLTemplate) // a Config holds only valid endpoints
	r := &route{spec: spec, template: template, retry: retry.New(retry.Settings(spec.RetryPolicy))}
	r.base = exchange{
		transport: options.Transport,
		method:    strings.ToUpper(spec.Method),
		timeout:   options.Timeout,
		maxBytes:  options.ResponseMaxBytes,
		wantsBody: r.accepts,
	}
	if spec.TimeoutMs != nil {
		r.base.timeout = retry.Milliseconds(*spec.TimeoutMs)
	}
	if spec.ResponseMaxBytes != nil {
		r.base.maxBytes = *spec.ResponseMaxBytes
	}
	return r
}

func (r *route) accepts(status int) bool { return r.spec.AllowNon2xxStatus || status/100 == 2 }

func (r *route) call(ctx context.Context, request guest.Request, room *lease) (guest.Reply, error) {
	prepared, hidden, err := r.prepare(ctx, request)
	if err != nil {
		return guest.Reply{}, err
	}
	answer, err := r.persist(ctx, prepared, room)
	if err != nil {
		return guest.Reply{}, hidden.inError(err)
	}
	return r.reply(answer, hidden)
}

// persist makes attempts until one is not worth repeating.
func (r *route) persist(ctx context.Context, prepared *exchange, room *lease) (response, error) {
	for attempt := int64(1); ; attempt++ {
		answer, err := prepared.attempt(ctx, room)
		if attempt >= r.retry.MaxAttempts || !r.worthRepeating(answer, err) {
			return answer, err
		}
		room.release()
		select {
		case <-time.After(r.retry.Delay(attempt, answer.status, answer.header.Get("Retry-After"))):
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			return response{}, ctx.Err()
		}
	}
}

func (r *route) worthRepeating(answer response, err error) bool {
	_, final := errors.AsType[finalError](err)
	switch {
	case err == nil:
		return slices.Contains(r.retry.OnStatus, answer.status)
	case final || errors.Is(err, egress.ErrDenied):
		return false
	case errors.Is(err, errTimedOut):
		return r.retry.OnTimeout
	}
	return r.retry.OnIOErrors
}

func (r *route) reply(answer response, hidden secrets) (guest.Reply, error) {
	if !r.accepts(answer.status) {
		return guest.Reply{}, errors.New(strings.TrimSpace(
			fmt.Sprintf("HTTP status %d %s", answer.status, http.StatusText(answer.status))))
	}
	reply := guest.Reply{Status: answer.status, Headers: map[string]string{}}
	for _, name := range r.spec.ExposedResponseHeaders {
		if values := answer.header.Values(name); len(values) > 0 {
			reply.Headers[strings.ToLower(name)] = headerText(hidden.inText(strings.Join(values, ", ")))
		}
	}
	if len(answer.body) == 0 {
		return reply, nil
	}
	if len(hidden) > 0 && answer.header.Get("Content-Encoding") != "" {
		return guest.Reply{}, errors.New("the response has a Content-Encoding that cannot be searched for secrets; " +
			"accept only gzip or deflate")
	}
	var err error
	reply.Body, err = responseBody(r.spec.ResponseBodyType, hidden.inBody(answer.body))
	return reply, err
}

func responseBody(bodyType endpoint.BodyType, data []byte) (guest.Body, error) {
	switch {
	case len(data) > maxBodyBytes: // redaction can lengthen it
		return guest.Body{}, tooLarge(maxBodyBytes)
	case bodyType == endpoint.BodyBytes:
		return guest.Body{Type: guest.BodyBytes, Data: data}, nil
	case !utf8.Valid(data):
		return guest.Body{}, errors.New("response body is invalid UTF-8; set response_body_type to bytes to read it")
	case bodyType == endpoint.BodyUTF8:
		return guest.Body{Type: guest.BodyText, Data: data}, nil
	case !json.Valid(data):
		return guest.Body{}, errors.New("response body is invalid JSON; set response_body_type to utf8 or bytes to read it")
	}
	return guest.Body{Type: guest.BodyJSON, Data: data}, nil
}
