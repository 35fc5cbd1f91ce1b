package outbound

import (
	"context"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"net/url"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/endpoint"
)

const token = "s3cr3t/t0ken+<x>"

func secretHeader(values ...string) endpoint.SecretHeader {
	return endpoint.SecretHeader{Name: "x-token", Prefix: "Bearer ", Value: func(context.Context) (endpoint.Secret, error) {
		if len(values) == 0 {
			return endpoint.Secret{}, errors.New("it was deleted")
		}
		value := values[0]
		values = values[1:]
		return endpoint.NewSecret(value), nil
	}}
}

func TestASecretIsLookedUpOnEachCallAndFailsClosed(t *testing.T) {
	u := newUpstream(t, answer(""))
	rotating := secretHeader("old", "new\n", " ", "two\nlines")
	for _, want := range []string{"Bearer old", "Bearer new"} {
		wantBody(t, u.call("", guest.Request{}, rotating), "")
		wantEqual(t, u.last().Header.Get("X-Token"), want)
	}
	for _, want := range []string{"its value is empty", "invalid header value", "it was deleted"} {
		wantError(t, u.call("", guest.Request{}, rotating), want)
	}
	wantError(t, u.call("", guest.Request{}, endpoint.SecretHeader{Name: "x-token"}), "no source")
	wantEqual(t, len(u.requests()), 2)
}

func TestAnEchoedSecretIsRedacted(t *testing.T) {
	for echo, want := range (fields{
		"Bearer " + token + token: "Bearer [redacted][redacted]",
		url.QueryEscape(token):    "[redacted]",
		"s3cr3t/t0ken+&lt;x&gt;":  "[redacted]",
		`{"a\\": "\n", "b": "=\u00733cr3t\/t0ken+\u003Cx>", "c": 1}`: `{"a\\": "\n", "b": "=[redacted]", "c": 1}`,
		base64.StdEncoding.EncodeToString([]byte("Bearer " + token)): "[redacted]=",
	}) {
		for _, handler := range []http.HandlerFunc{answer(echo), encoded("gzip", echo), encoded("br", echo)} {
			const settings = `"response_body_type": "bytes", "headers": {"accept-encoding": "gzip"}`
			wantBody(t, newUpstream(t, handler).call(settings, guest.Request{}, secretHeader(token)), want)
		}
	}
	wantBody(t, newUpstream(t, answer(`"`+token+`"`)).call("", guest.Request{}, secretHeader("Token "+token)), `"[redacted]"`)
	wantError(t, newUpstream(t, encoded("zstd", token)).call("", guest.Request{}, secretHeader(token)), "cannot be searched")
}

func TestASecretIsRedactedInHeadersAndErrors(t *testing.T) {
	u := newUpstream(t, func(w http.ResponseWriter, r *http.Request) { w.Header().Set("X-Echo", r.Header.Get("X-Token")) })
	reply := u.call(`"exposed_response_headers": ["x-echo"]`, guest.Request{}, secretHeader(token))
	wantEqual(t, reply.Headers, fields{"x-echo": "Bearer [redacted]"})

	u = newUpstream(t, func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := w.(http.Hijacker).Hijack()
		_, _ = io.WriteString(conn, token+"\r\n")
		_ = conn.Close()
	})
	wantError(t, u.call("", guest.Request{}, secretHeader(token)), `malformed HTTP response "[redacted]"`)

	u = newUpstream(t, http.RedirectHandler("http://s3cr3t.test", http.StatusFound).ServeHTTP)
	wantError(t, u.call("", guest.Request{}, secretHeader("s3cr3t")), `egress denied: host "[redacted].test"`)
	u = newUpstream(t, http.RedirectHandler("http://Mixed-Case.test", http.StatusFound).ServeHTTP)
	wantError(t, u.call("", guest.Request{}, secretHeader("Mixed-Case")), `egress denied: host "[redacted].test"`)
}
