package outbound

import (
	"context"
	"net/http"
	"testing"
	"time"

	"davit.dev/davit/internal/sandbox/guest"
)

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(code)
		answer("1")(w, r)
	}
}

func stall(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func TestResponseBodies(t *testing.T) {
	for _, c := range []struct {
		bodyType, data string
		want           guest.BodyType
		fault          string
	}{
		{`null`, `{"a": 1}`, guest.BodyJSON, ""},
		{`"json"`, "", guest.BodyNone, ""},
		{`"json"`, "<html>", 0, "invalid JSON"},
		{`"utf8"`, "é", guest.BodyText, ""},
		{`"utf8"`, "\xff", 0, "invalid UTF-8"},
		{`"bytes"`, "\xff", guest.BodyBytes, ""},
		{`"bytes"`, "", guest.BodyNone, ""},
	} {
		reply := newUpstream(t, answer(c.data)).call(`"response_body_type": `+c.bodyType, guest.Request{})
		if c.fault != "" {
			wantError(t, reply, c.fault)
			continue
		}
		wantBody(t, reply, c.data)
		wantEqual(t, reply.Body.Type, c.want)
	}
}

func TestOnlyExposedHeadersAreReturned(t *testing.T) {
	u := newUpstream(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["X-Many"] = []string{"a", "b\xff"}
		w.Header().Set("X-Private", "p")
	})
	reply := u.call(`"exposed_response_headers": ["X-MANY", "x-absent"]`, guest.Request{})
	wantEqual(t, reply.Headers, fields{"x-many": "a, bÿ"})
}

func TestStatusPolicy(t *testing.T) {
	u := newUpstream(t, status(404))
	wantError(t, u.call("", guest.Request{}), "HTTP status 404")
	reply := u.call(`"allow_non_2xx_status": true`, guest.Request{})
	wantBody(t, reply, "1")
	wantEqual(t, reply.Status, 404)
	wantEqual(t, u.dials, 1)
}

func TestADeniedHostFailsWithoutShowingTheURL(t *testing.T) {
	reply := newUpstream(t, answer("")).call(`"url_template": "http://other.test/path",
		"query_specs": [{"type": "const", "key": "key", "value": "k"}]`, guest.Request{})
	wantError(t, reply, "egress denied")
	wantEqual(t, reply.Err, `endpoint "api": egress denied: host "other.test" is not allowlisted; add it to the egress allowlist`)
}

// counter counts attempts where they start, as one that times out may never arrive.
type counter struct {
	http.RoundTripper
	attempts int
}

func (c *counter) RoundTrip(request *http.Request) (*http.Response, error) {
	c.attempts++
	return c.RoundTripper.RoundTrip(request)
}

func TestRetries(t *testing.T) {
	for name, c := range map[string]struct {
		handler          http.HandlerFunc
		settings, policy string
		attempts         int
		fault            string
	}{
		"a default status":    {status(503), "", "", 3, "HTTP status 503"},
		"a rate limit":        {status(429), "", "", 3, "HTTP status 429"},
		"another status":      {status(400), "", "", 1, "HTTP status 400"},
		"a listed status":     {status(400), "", `"retry_on_status": [400],`, 3, "HTTP status 400"},
		"no listed status":    {status(503), "", `"retry_on_status": [],`, 1, "HTTP status 503"},
		"an I/O error":        {hangUp, "", "", 3, "EOF"},
		"I/O errors are off":  {hangUp, "", `"retry_on_io_errors": false,`, 1, "EOF"},
		"a timeout":           {stall, `"timeout_ms": 20,`, `"retry_on_io_errors": false,`, 3, "timed out after 20ms"},
		"timeouts are off":    {stall, `"timeout_ms": 20,`, `"retry_on_timeout": false,`, 1, "timed out"},
		"an oversize answer":  {answer("123"), `"response_max_bytes": 2,`, "", 1, "exceeds configured max bytes"},
		"an answer not JSON":  {answer("<"), "", "", 1, "invalid JSON"},
		"a host that is gone": {answer(""), `"url_template": "http://other.test",`, "", 1, "egress denied"},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUpstream(t, c.handler)
			transport := &counter{RoundTripper: u.options.Transport}
			u.options.Transport = transport
			settings := c.settings + `"retry_policy": {` + c.policy + `"max_attempts": 3, "max_retry_delay_ms": 1}`
			wantError(t, u.call(settings, guest.Request{}), c.fault)
			wantEqual(t, transport.attempts, c.attempts)
		})
	}
}

func TestARetryFollowsRetryAfterAndSendsTheBodyAgain(t *testing.T) {
	var u *upstream
	u = newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
		if len(u.requests()) == 1 {
			w.Header().Set("Retry-After", "0")
			w.WriteHeader(http.StatusTooManyRequests)
		}
		answer("1")(w, r)
	})
	const anHourUnlessTold = `"retry_policy": {"max_attempts": 5, "rate_limit_backoff_ms": 3600000, "max_retry_delay_ms": 3600000}`
	wantBody(t, u.call(anHourUnlessTold, guest.Request{Body: guest.Body{Type: guest.BodyJSON, Data: []byte("[]")}}), "1")
	wantEqual(t, []any{len(u.requests()), u.last().body}, "[2 []]")
}

func TestThePoolsTimeoutIsTheDefault(t *testing.T) {
	u := newUpstream(t, stall)
	u.options.Timeout = 10 * time.Millisecond
	wantError(t, u.call("", guest.Request{}), "timed out after 10ms")
	wantError(t, u.call(`"timeout_ms": 30`, guest.Request{}), "timed out after 30ms")
	wantError(t, u.do(fetchOf("http://allowed.test")), "timed out after 10ms")
}

func TestTheEndOfTheCallEndsItsRetries(t *testing.T) {
	u := newUpstream(t, status(503))
	var cancel context.CancelFunc
	u.ctx, cancel = context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	const forEver = `"retry_policy": {"max_attempts": 9000000000, "base_backoff_ms": 5000}`
	wantError(t, u.call(forEver, guest.Request{}), "deadline exceeded")
}
