package outbound

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestTenRedirectsAreFollowed(t *testing.T) {
	u := newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
		if left, _ := strconv.Atoi(r.URL.Path[1:]); left > 0 {
			http.Redirect(w, r, "/"+strconv.Itoa(left-1), http.StatusFound)
		}
	})
	wantBody(t, u.call(`"url_template": "http://allowed.test/10"`, guest.Request{}), "")
	wantError(t, u.call(`"url_template": "http://allowed.test/11"`, guest.Request{}), "too many redirects")
}

func TestHeadersStayWithTheirOrigin(t *testing.T) {
	for next, follows := range map[string]bool{
		"http://ALLOWED.test:80/end":   true,
		"http://sub.allowed.test/end":  false,
		"http://allowed.test:81/end":   false,
		"http://sub.allowed.test/back": false,
	} {
		u := newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
			if location := (fields{"/": next, "/back": "http://allowed.test/end"})[r.URL.Path]; location != "" {
				http.Redirect(w, r, location, http.StatusTemporaryRedirect)
			}
		})
		request := guest.Request{Body: guest.Body{Type: guest.BodyJSON, Data: []byte("1")}}
		wantBody(t, u.call(`"headers": {"x-key": "k"}`, request, secretHeader(token)), "")
		last := u.last()
		wantEqual(t, []string{last.URL.Path, last.body, last.Header.Get("Content-Type")}, "[/end 1 application/json]")
		for _, name := range []string{"X-Key", "X-Token"} {
			if (last.Header.Get(name) != "") != follows {
				t.Errorf("after a redirect to %s, %s is %q", next, name, last.Header.Get(name))
			}
		}
	}
}

func TestARedirectCannotLeaveTheAllowlist(t *testing.T) {
	for location, want := range (fields{"http://other.test": "egress denied", "http://127.1": "egress denied", "file:///x": "must start with http"}) {
		u := newUpstream(t, http.RedirectHandler(location, http.StatusFound).ServeHTTP)
		wantError(t, u.call("", guest.Request{}), want)
		wantError(t, u.do(fetchOf("http://allowed.test")), want)
		wantEqual(t, len(u.requests()), 2)
	}
}

func TestHeadIgnoresTheLengthOfTheBodyItDoesNotGet(t *testing.T) {
	u := newUpstream(t, answer(strings.Repeat("1", 100)))
	wantBody(t, u.call(`"method": "head", "response_max_bytes": 1`, guest.Request{}), "")
}

func TestAProtocolSwitchIsRefused(t *testing.T) {
	u := newUpstream(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Connection", "Upgrade")
		w.Header().Set("Upgrade", "websocket")
		w.WriteHeader(http.StatusSwitchingProtocols)
		w.(http.Flusher).Flush()
		stall(w, r)
	})
	wantError(t, u.do(fetchOf("http://allowed.test")), "HTTP status 101")
}
