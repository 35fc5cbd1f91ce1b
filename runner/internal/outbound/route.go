package outbound

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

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
	fields   *fieldNames
	// base holds what all calls have in common.
	base exchange
}

func newRoute(spec endpoint.Endpoint, options *Options) *route {
	spec.RequestBodyType = cmp.Or(spec.RequestBodyType, endpoint.BodyJSON)
	template, _ := urltemplate.Parse(spec.URLTemplate) // a Config holds only valid endpoints
	r := &route{spec: spec, template: template, retry: retry.New(retry.Settings(spec.RetryPolicy)), fields: &manifestFields}
	if options.ForJobs {
		r.fields = &jobFields
	}
	r.base = exchange{
		hop:       hop{method: strings.ToUpper(spec.Method)},
		transport: options.Transport,
		timeout:   options.Timeout,
		limit:     newBodyLimit(*cmp.Or(spec.ResponseMaxBytes, &options.ResponseMaxBytes), r.fields.responseMaxBytes),
	}
	for name := range spec.Headers {
		r.base.spellings = append(r.base.spellings, name)
	}
	for _, secret := range spec.SecretHeaders {
		r.base.spellings = append(r.base.spellings, secret.Name)
	}
	if spec.TimeoutMs != nil {
		r.base.timeout = retry.Milliseconds(*spec.TimeoutMs)
	}
	return r
}

func (r *route) accepts(status int) bool { return r.spec.AllowNon2xxStatus || status/100 == 2 }

func (r *route) call(ctx context.Context, request guest.Request, room *lease) (guest.Reply, error) {
	prepared, hidden, err := r.prepare(ctx, request)
	if err != nil {
		return guest.Reply{}, err
	}
	var reply guest.Reply
	answer, err := r.persist(ctx, prepared, room)
	if answer.status != 0 {
		reply, err = r.reply(answer, err, hidden)
	}
	if err != nil {
		return reply, hidden.inError(err)
	}
	return reply, nil
}

// persist makes attempts until one is not worth repeating.
func (r *route) persist(ctx context.Context, prepared *exchange, room *lease) (response, error) {
	for attempt := int64(1); ; attempt++ {
		last := attempt >= r.retry.MaxAttempts
		answer, err := prepared.attempt(ctx, room, func(status int) interest { return r.interestIn(status, last) })
		if last || !r.worthRepeating(answer, err) {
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

func (r *route) interestIn(status int, lastAttempt bool) interest {
	switch {
	case !lastAttempt && slices.Contains(r.retry.OnStatus, status):
		return unwanted
	case r.accepts(status):
		return asResult
	}
	return asDetail
}

func (r *route) worthRepeating(answer response, err error) bool {
	_, final := errors.AsType[finalError](err)
	switch {
	case err == nil || answer.status != 0 && !r.accepts(answer.status):
		return slices.Contains(r.retry.OnStatus, answer.status)
	case final || errors.Is(err, egress.ErrDenied):
		return false
	case errors.Is(err, errTimedOut):
		return r.retry.OnTimeout
	}
	return r.retry.OnIOErrors
}
