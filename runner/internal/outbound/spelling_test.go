package outbound

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
)

// headerEcho answers with the header lines of a request as they came, sorted and without Host.
func headerEcho(t *testing.T) (url string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			var lines []string
			for scanner := bufio.NewScanner(conn); scanner.Scan() && scanner.Text() != ""; {
				lines = append(lines, scanner.Text())
			}
			answer := "HTTP/1.0 200 OK\r\n\r\n" + strings.Join(slices.Sorted(slices.Values(lines[2:])), "|")
			if strings.HasPrefix(lines[0], "GET /moved ") {
				answer = "HTTP/1.0 302 Found\r\nLocation: /\r\n\r\n"
			}
			_, _ = io.WriteString(conn, answer)
			_ = conn.Close()
		}
	}()
	return "http://" + listener.Addr().String()
}

type transportFunc func(*http.Request) (*http.Response, error)

func (f transportFunc) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }

func TestHeaderNamesAreSentAsWritten(t *testing.T) {
	url := headerEcho(t)
	policy, err := egress.NewPolicy([]string{"127.0.0.1"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	guard := egress.NewGuard(policy, egress.Options{})
	wrapped := transportFunc(func(request *http.Request) (*http.Response, error) {
		wantEqual(t, request.Header.Get("soapaction"), "a")
		return guard.RoundTrip(request)
	})
	for _, transport := range []http.RoundTripper{guard, wrapped, &http.Transport{}} {
		u := &upstream{T: t, ctx: t.Context(), options: Options{Transport: transport}}
		wantBody(t, u.call(`"method": "get", "url_template": "`+url+`/moved", "response_body_type": "utf8",
			"headers": {"SOAPAction": "a", "user-agent": "b", "accept-encoding": "br", "x-open": "c"}, "overridable_request_headers": ["X-Open"]`,
			guest.Request{Headers: fields{"X-OPEN": "d"}}, secretHeader("the-secret")),
			"Accept-Encoding: br|SOAPAction: a|X-OPEN: d|user-agent: b|x-token: Bearer [redacted]")

		request := fetchOf(url)
		request.Headers = fields{"SOAPAction": "a"}
		wantBody(t, u.do(request), "Accept-Encoding: gzip|SOAPAction: a|User-Agent: davit")
	}
}
