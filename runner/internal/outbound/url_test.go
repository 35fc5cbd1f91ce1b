package outbound

import (
	"net/http"
	"strings"
	"testing"

	"davit.dev/davit/runner/egress"
)

func TestFetchSendsAURLAsFetchDoes(t *testing.T) {
	for given, want := range (fields{
		"http://a.test/projects/g%2Fapp/résumé.txt?q=é": "http://a.test/projects/g%2Fapp/r%C3%A9sum%C3%A9.txt?q=%C3%A9",
		"http://a.test/a%2Fb|c/100%?d=%zz|#part":        "http://a.test/a%2Fb|c/100%?d=%zz|",
		" HTTP://A.test:80\\a/../b/./c\n?":              "http://a.test/b/c?",
		"https://bücher.test:8443":                      "https://xn--bcher-kva.test:8443/",
		"http://a.test/x^y{z}?'\"":                      "http://a.test/x%5Ey%7Bz%7D?%27%22",
		"http://a.test//a%2Fb|c%":                       "http://a.test//a%2Fb%7Cc%25",
		"http://a.test\\@b.test/":                       "http://a.test/@b.test/",
		"http://u:p@127.0.0.1:81":                       "http://127.0.0.1:81/",
		"http://[0:0::1]/":                              "http://[::1]/",
	}) {
		u := &upstream{T: t, ctx: t.Context(), options: Options{Transport: transportFunc(func(r *http.Request) (*http.Response, error) {
			wantEqual(t, r.URL.Scheme+"://"+r.URL.Host+r.URL.RequestURI(), want)
			return &http.Response{StatusCode: http.StatusOK}, nil
		})}}
		wantBody(t, u.do(fetchOf(given)), "")
	}
}

func TestOddAndEndlessURLsAreRefused(t *testing.T) {
	u := &upstream{T: t, ctx: t.Context(), options: Options{Transport: transportFunc(func(r *http.Request) (*http.Response, error) {
		t.Errorf("%.100s was sent", r.URL)
		return nil, egress.ErrDenied
	})}}
	for _, host := range []string{"127.1", "0x7f000001", "2130706433", "0177.0.0.1", "127.0.0.1."} {
		wantError(t, u.do(fetchOf("http://"+host)), "egress denied")
	}
	wantError(t, u.do(fetchOf("http://a.test"+strings.Repeat("/a", maxBytesBeforeQuery))), "at most 8 KiB")
	wantError(t, u.do(fetchOf("http://a.test?"+strings.Repeat("a", maxURLBytes))), "1 MiB in all")
}
