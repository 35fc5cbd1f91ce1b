package outbound

import (
	"encoding/binary"
	"net/http"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

// with adds a header to what a handler answers.
func with(name, value string, handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Add(name, value)
		handler(w, r)
	}
}

func page(code int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(code)
		answer(body)(w, r)
	}
}

func TestAFailureKeepsWhatTheUpstreamSaid(t *testing.T) {
	stalls := func(w http.ResponseWriter, r *http.Request) {
		page(500, "{")(w, r)
		w.(http.Flusher).Flush()
		stall(w, r)
	}
	const allowed, tight = `"allow_non_2xx_status": true,`, `"response_max_bytes": 2,`
	for name, c := range map[string]struct {
		handler  http.HandlerFunc
		settings string
		fault    string
		status   int
		bodyType guest.BodyType
		body     string
	}{
		"JSON":             {page(422, "[1]"), "", "HTTP status 422 Unprocessable Entity", 422, guest.BodyJSON, "[1]"},
		"a page":           {page(502, "<p>\xff"), "", "HTTP status 502", 502, guest.BodyText, "<p>\uFFFD"},
		"bytes":            {page(404, "\xff"), `"response_body_type": "bytes",`, "HTTP status 404", 404, guest.BodyBytes, "\xff"},
		"a secret":         {page(401, "bad "+token), "", "HTTP status 401", 401, guest.BodyText, "bad [redacted]"},
		"a page in a 200":  {page(200, "<p>"), "", "invalid JSON", 200, guest.BodyText, "<p>"},
		"the last attempt": {page(503, "[1]"), `"retry_policy": {"max_attempts": 2, "base_backoff_ms": 0},`, "HTTP status 503", 503, guest.BodyJSON, "[1]"},
		"too large":        {page(500, "123"), tight, "HTTP status 500 Internal Server Error, and its body is left out: response body exceeds", 500, 0, ""},
		"allowed, large":   {page(500, "123"), allowed + tight, "exceeds configured max bytes", 500, 0, ""},
		"stalled":          {stalls, "", "HTTP status 500 Internal Server Error, and its body is left out: it did not arrive", 500, 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := newUpstream(t, with("X-Id", "7", with("X-Private", "p", c.handler)))
			reply := u.call(c.settings+`"exposed_response_headers": ["x-id"]`, guest.Request{}, secretHeader(token))
			wantError(t, reply, c.fault)
			wantEqual(t, []any{reply.Status, reply.Headers, reply.Body.Type, string(reply.Body.Data)}, []any{c.status, fields{"x-id": "7"}, c.bodyType, c.body})
		})
	}
}

func TestTheBodyOfAStatusThatIsRetriedDoesNotCount(t *testing.T) {
	var u *upstream
	u = newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
		if len(u.requests()) == 1 {
			page(503, "a long page")(w, r)
		}
	})
	wantBody(t, u.call(`"allow_non_2xx_status": true, "response_max_bytes": 1, "retry_policy": {"max_attempts": 2}`, guest.Request{}), "")
}

func TestTheLimitCountsDecodedText(t *testing.T) {
	u := newUpstream(t, with("Content-Type", "text/plain; charset=iso-8859-15", answer("\xA4\xA4")))
	wantBody(t, u.call(`"response_body_type": "utf8", "response_max_bytes": 6`, guest.Request{}), "€€")
	wantError(t, u.call(`"response_body_type": "utf8", "response_max_bytes": 5`, guest.Request{}), "exceeds configured max bytes (5)")
}

func TestASecretIsRedactedInEveryCharset(t *testing.T) {
	wide := func(text string) string { return string(inUTF16(text, binary.BigEndian)) }
	for _, c := range []struct{ charset, bodyType, secret, echo, want string }{
		{"utf-16be", "json", token, wide(`"\u0073` + token[1:] + `"`), `"[redacted]"`},
		{"utf-16be", "bytes", token, wide(token), wide("[redacted]")},
		{"latin1", "utf8", "mot-de-passé", "mot-de-pass\xE9", "[redacted]"},
		{"utf-16be", "utf8", token, token, "孲敤慣瑥摝"}, // [redacted], read as the label says
	} {
		u := newUpstream(t, with("Content-Type", "text/plain; charset="+c.charset, answer(c.echo)))
		wantBody(t, u.call(`"response_body_type": "`+c.bodyType+`"`, guest.Request{}, secretHeader(c.secret)), c.want)
	}
}

func TestCookiesComeOneByOneAndOnlyIfExposed(t *testing.T) {
	const dated = "a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT"
	u := newUpstream(t, with("Set-Cookie", dated, with("Set-Cookie", "b="+token, answer(""))))
	reply := u.call(`"exposed_response_headers": ["Set-Cookie", "set-cookie"]`, guest.Request{}, secretHeader(token))
	wantEqual(t, strings.Join(reply.Cookies, "\n"), dated+"\nb=[redacted]")
	wantEqual(t, reply.Headers, fields{"set-cookie": dated + ", b=[redacted]"})
	wantEqual(t, len(u.call("", guest.Request{}).Cookies), 0)
	wantEqual(t, strings.Join(u.do(fetchOf("http://allowed.test")).Cookies, "\n"), dated+"\nb="+token)
}

func TestErrorsSpellFieldsAsAManifestDoes(t *testing.T) {
	u := newUpstream(t, answer("\xff\xff"))
	u.options.ForJobs = false
	wantError(t, u.call("", guest.Request{Headers: fields{"a": "b"}}), "add it to overridableRequestHeaders")
	wantError(t, u.call("", guest.Request{Body: guest.Body{Type: guest.BodyBytes}}), "requestBodyType is json")
	wantError(t, u.call("", guest.Request{Body: guest.Body{Type: guest.BodyBytes}}), "request_body_type")
	wantError(t, u.call("", guest.Request{}), "set responseBodyType to bytes")
	wantError(t, u.call(`"response_max_bytes": 1`, guest.Request{}), "raise responseMaxBytes")
}

func TestHeaderBytesThatAreNotUTF8AreLatin1(t *testing.T) {
	u := newUpstream(t, with("Set-Cookie", "a=caf\xE9", with("Set-Cookie", "b=café", answer(""))))
	for _, reply := range []guest.Reply{u.call(`"exposed_response_headers": ["set-cookie"]`, guest.Request{}), u.do(fetchOf("http://allowed.test"))} {
		wantEqual(t, []any{reply.Headers["set-cookie"], reply.Cookies}, "[a=café, b=café [a=café b=café]]")
	}
	for _, c := range []struct{ secret, echo string }{
		{"mot-de-passé", "mot-de-pass\xE9"}, {"mot-de-passé", "mot-de-passé"}, {"mot-de-pass\xE9", "mot-de-pass\xE9"},
	} {
		u := newUpstream(t, with("X-A", "\xFF "+c.echo, answer("")))
		wantEqual(t, u.call(`"exposed_response_headers": ["x-a"]`, guest.Request{}, secretHeader(c.secret)).Headers["x-a"], "ÿ [redacted]")
	}
}
