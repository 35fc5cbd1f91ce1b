package outbound

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"davit.dev/davit/runner/internal/httpheader"
)

const (
	userAgent = "davit"
	// detailTimeout is how long a failure waits for the body that explains it.
	detailTimeout = 2 * time.Second
	// discardTimeout is how long an unwanted body may take before its connection is given up.
	discardTimeout = 100 * time.Millisecond
)

var errTimedOut = errors.New("request timed out")

// finalError is a failure that another attempt would only repeat.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

func finalf(format string, args ...any) error { return finalError{fmt.Errorf(format, args...)} }

// exchange is one HTTP request with its bounds. It can be attempted many times.
type exchange struct {
	hop
	transport http.RoundTripper
	// spellings holds the names of the headers as their authors wrote them.
	spellings []string
	// contentType is the default one, which may follow the body to any origin.
	contentType string

	timeout time.Duration
	limit   bodyLimit
}

// hop is a request to one URL, of which redirects make a chain.
type hop struct {
	method string
	url    *url.URL
	header http.Header
	body   []byte
}

// interest says what a response's body is needed for.
type interest uint8

const (
	asResult interest = iota
	asDetail          // of a failure that the status has decided
	unwanted
)

// response is an upstream's answer. Its status is 0 if none came.
type response struct {
	status int
	header http.Header
	body   []byte
}

// attempt returns the status and the headers even if it fails to read the body.
func (e *exchange) attempt(ctx context.Context, room *lease, interestIn func(status int) interest) (response, error) {
	limited, cancel := context.WithTimeout(httpheader.WithSpellings(ctx, e.spellings), e.timeout)
	defer cancel()
	answer, err := e.follow(limited, room, interestIn)
	switch {
	case err == nil || limited.Err() == nil || ctx.Err() != nil:
		return answer, err
	case errors.Is(err, errNoRoom):
		return answer, fmt.Errorf("%w after %s: %w", errTimedOut, e.timeout, errNoRoom)
	}
	return answer, fmt.Errorf("%w after %s", errTimedOut, e.timeout)
}

// follow sends the request and follows its redirects. An http.Client would turn
// a DELETE into a GET, add a Referer, and read a Location more strictly than Fetch.
func (e *exchange) follow(ctx context.Context, room *lease, interestIn func(status int) interest) (response, error) {
	current := e.hop
	for range maxRedirects + 1 {
		answer, err := e.send(ctx, current, room, interestIn)
		if err != nil || !isRedirect(answer) {
			return answer, err
		}
		if current, err = current.redirect(answer, e.contentType); err != nil {
			return response{}, err
		}
	}
	return response{}, finalf("too many redirects: more than %d", maxRedirects)
}

func (e *exchange) send(ctx context.Context, h hop, room *lease, interestIn func(status int) interest) (response, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	received, err := e.roundTrip(limitResends(ctx, cancel), h)
	if err != nil {
		return response{}, cmp.Or(context.Cause(ctx), err)
	}
	defer func() { _ = received.Body.Close() }()
	answer := response{status: received.StatusCode, header: received.Header}
	// The body of this status is the bare connection, which no timeout would end.
	if answer.status == http.StatusSwitchingProtocols {
		return response{}, finalf("HTTP status 101: the upstream switched to another protocol")
	}

	use := interestIn(answer.status)
	if h.method == http.MethodHead || hasNoBody(answer.status) || isRedirect(answer) {
		use = unwanted
	}
	giveUp := func() { cancel(fmt.Errorf("it did not arrive within %s", detailTimeout)) }
	switch use {
	case unwanted:
		defer time.AfterFunc(discardTimeout, giveUp).Stop()
		discard(received)
		return answer, nil
	case asDetail:
		defer time.AfterFunc(detailTimeout, giveUp).Stop()
	}
	if answer.body, err = readBody(ctx, received, e.limit, room); err != nil && use == asDetail && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return answer, err
}

func (e *exchange) roundTrip(ctx context.Context, h hop) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, h.method, "", bytes.NewReader(h.body))
	if err != nil {
		return nil, finalf("invalid HTTP method %.32q", h.method)
	}
	request.URL, request.Header = h.url, h.header.Clone()
	setDefault(request.Header, "User-Agent", userAgent)
	// Asking for it here keeps net/http from decoding the one coding that it knows.
	if h.method != http.MethodHead && request.Header.Get("Range") == "" && request.Header.Get("Accept-Encoding") == "" {
		request.Header.Set("Accept-Encoding", "gzip")
	}
	if user := h.url.User; user != nil && request.Header.Get("Authorization") == "" {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	if _, bare := e.transport.(*http.Transport); bare {
		request = httpheader.Respell(request)
	}
	received, err := e.transport.RoundTrip(request)
	// A Go program's own transport may leave out what an http.Client would excuse.
	switch {
	case err != nil:
		return nil, explainNoResponse(err)
	case received == nil:
		return nil, errors.New("the transport returned no response")
	case received.Body == nil:
		received.Body = http.NoBody
	}
	return received, nil
}

// hasNoBody holds whatever the headers say, as they may describe the body of another response.
func hasNoBody(status int) bool {
	return status == http.StatusNoContent || status == http.StatusResetContent || status == http.StatusNotModified
}

// discard reads an unwanted body that may be small, so that its connection can be used again.
func discard(answer *http.Response) {
	if answer.ContentLength <= smallBytes {
		_, _ = io.CopyN(io.Discard, answer.Body, smallBytes)
	}
}

func setDefault(header http.Header, name, value string) {
	if _, present := header[name]; !present && value != "" {
		header[name] = []string{value}
	}
}
