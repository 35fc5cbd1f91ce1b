package urltemplate

import (
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"
)

func mustParse(t testing.TB, text string) *Template {
	t.Helper()
	template, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return template
}

func TestParseRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"a.test/x": "must start", "ftp://a.test": "must start", "{s}://a.test": "must start",
		"http://a.test?x=1": "query", "http://a.test/#x": "fragment", "http:///x": "no host", "http://a b/": "invalid URL",
		"http://a.test/{x": "unmatched {", "http://a.test/x}": "unmatched }", "http://a.test/{}": "invalid slot name",
		"http://a.test/{a-b}": "invalid slot name", "http://a.test/{x}/{x}": "duplicate slot",
		"http://a.test/%2{x}": "percent sign", "http://a.test/%2e./x": "path segment",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestExpand(t *testing.T) {
	for _, c := range []struct{ template, value, want string }{
		{"https://a.test/{x}", "a b/é?#%+*-._~", "https://a.test/a%20b%2F%C3%A9%3F%23%25%2B%2A-._~"},
		{"https://a.test/é |/{x}:go", "a/b", "https://a.test/%C3%A9%20%7C/a%2Fb:go"},
		{"https://{x}.a.test", "eu", "https://eu.a.test"},
		{"http://a.test:{x}/", "81", "http://a.test:81/"},
		{"https://a.test/{x}", "...", "https://a.test/..."},
		{"https://a.test/{x}", "..", ""},
		{"https://a.test/.{x}/b", "", ""},
		{"https://a.test/%2E{x}", ".", ""},
		{"https://{x}.a.test", "evil.test/", ""},
		{"https://a.test{x}", "@evil.test", ""},
	} {
		got, err := mustParse(t, c.template).Expand([]string{c.value})
		if (err != nil) != (c.want == "") || err == nil && got.String() != c.want {
			t.Errorf("%s with %q: got %v, %v; want %q", c.template, c.value, got, err, c.want)
		}
	}
}

func TestDomainAndHostSlots(t *testing.T) {
	for text, want := range map[string]struct {
		domain   string
		hostSlot bool
	}{
		"https://u:p@a.test:8443/{x}@b": {"a.test", false},
		"http://[::1]:{port}":           {"::1", true},
		"https://{x}-api.a.test/":       {"a.test", true},
		"https://a.test{x}/":            {"", true},
	} {
		if got := mustParse(t, text); got.Domain() != want.domain || got.HasHostSlot() != want.hostSlot {
			t.Errorf("%s: got %q, %v; want %v", text, got.Domain(), got.HasHostSlot(), want)
		}
	}
}

// checkValueStaysData holds that a server reads back exactly the value, in exactly its segment.
func checkValueStaysData(t *testing.T, value string) {
	target, err := mustParse(t, "https://a.test/é/{x}/end").Expand([]string{value})
	if isDots := value == "." || value == ".."; isDots != (err != nil) {
		t.Fatalf("%q: %v", value, err)
	} else if isDots {
		return
	}
	read, err := url.Parse(target.String())
	if err != nil || read.Host != "a.test" || read.RawQuery != "" || read.Fragment != "" {
		t.Fatalf("%q made %v, %v", value, read, err)
	}
	segments := strings.Split(read.EscapedPath(), "/")
	for i := range segments {
		segments[i], _ = url.PathUnescape(segments[i])
	}
	if !slices.Equal(segments, []string{"", "é", value, "end"}) {
		t.Fatalf("%q made the segments %q", value, segments)
	}
}

func TestAValueStaysData(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Split("a,.,..,/,\\,?,#,%,%2e,%2F,@,:,{,}, ,\r\n,\x00,\xff,é", ",")
	for range 3000 {
		var value strings.Builder
		for range random.IntN(5) {
			value.WriteString(pieces[random.IntN(len(pieces))])
		}
		checkValueStaysData(t, value.String())
	}
}

func FuzzValue(f *testing.F) {
	f.Add("../a?b#c")
	f.Fuzz(checkValueStaysData)
}

func FuzzTemplate(f *testing.F) {
	f.Add("https://u@a.test:1/x{a}/%41{b}", "../@b.test/?")
	f.Add("http://{a}.a.test", "b.test#")
	f.Fuzz(func(t *testing.T, text, value string) {
		template, err := Parse(text)
		if err != nil {
			return
		}
		fill := func(value string) (*url.URL, error) {
			return template.Expand(slices.Repeat([]string{value}, len(template.Slots())))
		}
		plain, _ := fill("1")
		got, err := fill(value)
		if err != nil {
			return
		}
		if got.RawQuery != "" || got.Fragment != "" || !template.HasHostSlot() && got.Host != plain.Host ||
			strings.Count(got.EscapedPath(), "/") != strings.Count(plain.EscapedPath(), "/") {
			t.Errorf("%q changed the structure of %s: %s", value, text, got)
		}
	})
}
