package weburl

import (
	"strings"
	"testing"
)

// The answers are those of whatwg-url, the standard's reference implementation.
// JavaScript's URL is compared with it on generated input, in package jslib.
func TestParseCorrectsTheLibrary(t *testing.T) {
	for text, want := range map[string]string{
		"https://a.test/x^y?^#^":           "https://a.test/x%5Ey?^#^",
		"data:a  ?q":                       "data:a %20?q",
		"data:a #f":                        "data:a%20#f",
		"http://-1/":                       "http://-1/",
		"http://1.+2/":                     "http://1.+2/",
		"http://+1.2/":                     "",
		"http://0x7F.1/":                   "http://127.0.0.1/",
		"http://a.99999999999999999999x/":  "http://a.99999999999999999999x/",
		"http://[[::1]]/":                  "",
		"http://[::FFFF:1.2.3.4]/":         "http://[::ffff:102:304]/",
		"http://_é.test/":                  "http://xn--_-bga.test/",
		"http://STRAẞE.test/":              "http://xn--strae-oqa.test/",
		"http://XN--A.test/":               "http://xn--a.test/",
		"http://xn--é-.test/":              "",
		"http://é.xn--/":                   "",
		"http://a%2Fb/":                    "",
		"file://LOCALHOST/a":               "file:///a",
		"https://user:secret@a.test:99999": "",
	} {
		parsed, err := Parse(text, nil)
		if err != nil && (want != "" || strings.Contains(err.Error(), "secret")) || err == nil && parsed.Href(false) != want {
			t.Errorf("%s gave %v, %v; want %q", text, parsed, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("../é^?q#f", "https://u:p@bücher.test:8/a/b")
	f.Add("/C|/..", "file://h")
	f.Fuzz(func(t *testing.T, text, baseText string) {
		base, _ := Parse(baseText, nil)
		parsed, err := Parse(text, base)
		if err != nil || parsed.Scheme() == "file" { // whose drive letters the standard does not keep stable
			return
		}
		if again, err := Parse(parsed.Href(false), nil); err != nil || again.Href(false) != parsed.Href(false) {
			t.Errorf("%s is read again as %v, %v", parsed, again, err)
		}
	})
}
