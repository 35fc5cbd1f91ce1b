package outbound

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

const (
	maxRedirects = 10
	userAgent    = "davit"
)

var errTimedOut = errors.New("request timed out")

// finalError is a failure that another attempt would only repeat.
type finalError struct{ error }

func finalf(format string, args ...any) error { return finalError{fmt.Errorf(format, args...)} }

// exchange is one HTTP request with its bounds. It can be attempted many times.
type exchange struct {
	transport http.RoundTripper
	method    string
	url       *url.URL
	header    http.Header
	body      []byte
	// contentType is the default one, which may follow the body to any origin.
	contentType string

	timeout  time.Duration
	maxBytes int64
	// wantsBody says whether the guest will get the body that comes with a status.
	wantsBody func(status int) bool
}

// response is an upstream's answer, read in full.
type response struct {
	status int
	header http.Header
	body   []byte
}

func (e *exchange) attempt(ctx context.Context, room *lease) (response, error) {
	limited, cancel := context.WithTimeout(ctx, e.timeout)
	defer cancel()
	answer, err := e.send(limited, room)
	if err == nil {
		return answer, nil
	}
	if limited.Err() != nil && ctx.Err() == nil {
		return response{}, fmt.Errorf("%w after %s", errTimedOut, e.timeout)
	}
	// The client's wrapper repeats the URL, whose query may hold a configured key.
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		err = wrapper.Err
	}
	return response{}, err
}

func (e *exchange) send(ctx context.Context, room *lease) (response, error) {
	request, err := http.NewRequestWithContext(ctx, e.method, "", bytes.NewReader(e.body))
	if err != nil {
		return response{}, finalf("invalid HTTP method %.32q", e.method)
	}
	request.URL, request.Header = e.url, e.header
	client := http.Client{Transport: e.transport, CheckRedirect: e.prepareHop}
	answer, err := client.Do(request)
	if err != nil {
		return response{}, err
	}
	defer func() { _ = answer.Body.Close() }()
	// The body of this status is the bare connection, which no timeout would end.
	if answer.StatusCode == http.StatusSwitchingProtocols {
		return response{}, finalf("HTTP status 101: the upstream switched to another protocol")
	}

	var body []byte
	if e.method == http.MethodHead || !e.wantsBody(answer.StatusCode) {
		discard(answer)
	} else if body, err = readBody(ctx, answer, min(e.maxBytes, maxBodyBytes), room); err != nil {
		return response{}, err
	}
	return response{status: answer.StatusCode, header: answer.Header, body: body}, nil
}

// prepareHop bounds a chain of redirects, and takes the headers off a request
// once the chain has left the first origin, even if it comes back.
func (e *exchange) prepareHop(next *http.Request, earlier []*http.Request) error {
	if len(earlier) > maxRedirects {
		return finalf("too many redirects: more than %d", maxRedirects)
	}
	if err := checkScheme(next.URL); err != nil {
		return err
	}
	elsewhere := func(hop *http.Request) bool { return origin(hop.URL) != origin(e.url) }
	if elsewhere(next) || slices.ContainsFunc(earlier, elsewhere) {
		next.Header = http.Header{"User-Agent": {userAgent}}
		if next.ContentLength > 0 && e.contentType != "" {
			next.Header.Set("Content-Type", e.contentType)
		}
	}
	return nil
}

func checkScheme(target *url.URL) error {
	if target.Scheme != "http" && target.Scheme != "https" || target.Hostname() == "" {
		return finalf("a URL must start with http:// or https:// and name a host")
	}
	return nil
}

func origin(target *url.URL) string {
	port := target.Port()
	if port == "80" && target.Scheme == "http" || port == "443" && target.Scheme == "https" {
		port = ""
	}
	return target.Scheme + " " + strings.ToLower(target.Hostname()) + " " + port
}

// headerText joins the values of a response header for a guest.
func headerText(values ...string) string {
	return strings.ToValidUTF8(strings.Join(values, ", "), "\uFFFD")
}

func setDefault(header http.Header, name, value string) {
	if _, present := header[name]; !present && value != "" {
		header[name] = []string{value}
	}
}
