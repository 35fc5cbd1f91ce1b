package outbound

import (
	"net/http"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func fetchOf(url string) guest.Request { return guest.Request{Kind: guest.KindFetch, URL: url} }

func TestFetch(t *testing.T) {
	u := newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Answer", "a")
		w.Header().Set("Keep-Alive", "timeout=5")
		status(http.StatusServiceUnavailable)(w, r)
	})
	reply := u.do(fetchOf("http://allowed.test/a b?c=d e"))
	wantBody(t, reply, "1")
	wantEqual(t, []any{reply.Status, reply.Headers["x-answer"], reply.Headers["keep-alive"] == ""}, "[503 a true]")
	wantEqual(t, []string{u.last().Method, u.last().RequestURI}, "[GET /a%20b?c=d%20e]")

	request := fetchOf("http://allowed.test")
	request.Method, request.Body = "put", guest.Body{Type: guest.BodyBytes, Data: []byte("body")}
	request.Headers = fields{"x-mine": "m", "host": "other.test", "content-length": "1", "upgrade": "websocket"}
	wantBody(t, u.do(request), "1")
	last := u.last()
	wantEqual(t, []any{last.Method, last.Host, last.body, last.Header["X-Mine"], last.Header["Upgrade"]}, "[PUT allowed.test body [m] []]")
}

func TestFetchRefuses(t *testing.T) {
	const url = "http://allowed.test"
	u := newUpstream(t, answer(""))
	for want, request := range map[string]guest.Request{
		"egress denied":        {URL: url + "@other.test"},
		"must start with http": {URL: "allowed.test/x"},
		"invalid URL":          {URL: url + ":port"},
		"CONNECT":              {URL: url, Method: "connect"},
		"invalid HTTP method":  {URL: url, Method: "GET /x"},
		"invalid header value": {URL: url, Headers: fields{"a": "b\nc: d"}},
	} {
		request.Kind = guest.KindFetch
		wantError(t, u.do(request), want)
	}
	wantEqual(t, len(u.requests()), 0)
}
