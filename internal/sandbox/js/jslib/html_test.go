package jslib

import (
	"strings"
	"testing"

	"golang.org/x/net/html"
	"pgregory.net/rapid"
)

func TestHTML(t *testing.T) {
	expect(t, map[string]string{
		`html.escapeText("<a b='c'>\"&amp;é\r")`:              "&lt;a b='c'&gt;\"&amp;amp;é\r",
		`html.escapeAttribute("<'\"&>")`:                      "&lt;&apos;&quot;&amp;&gt;",
		`html.unescapeText("?a&copy=1&notit;&#9")`:            "?a©=1¬it;\t",
		`html.unescapeAttribute("?a&copy=1&notit;&lt")`:       "?a&copy=1&notit;<",
		`json(html.unescapeText(html.escapeText("\ud800<")))`: `"\ud800<"`,
		`html.escapeText(undefined)`:                          "!TypeError: invalid HTML input",
	})
}

// The reference is the HTML parser of x/net, which shares no code with package html's.
func TestHTMLAgreesWithAParser(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"&", "&", "&", "&#", "&#x", "&#X", ";", ";", "=", " ", "amp", "AMP", "lt", "not", "notin", "copy", "fjlig", "nLt", "nGt", "NotEqualTilde",
		"Afr", "semi", "x", "0", "9", "65", "128", "81", "D800", "10FFFF", "4294967361", "é", "😀", "'", ">",
	})
	rt := newRuntime(t, nil)
	for seed := range 500 {
		text := strings.Join(rapid.SliceOfN(pieces, 40, 80).Example(seed), "")
		call := func(name, input string) string { return invoke(rt.Get("html"), name, rt.ToValue(input)).String() }
		parse := func(attribute, content string) [2]string {
			tokens := html.NewTokenizer(strings.NewReader(`<a b="` + attribute + `">` + content))
			tokens.Next()
			attribute = tokens.Token().Attr[0].Val
			tokens.Next()
			return [2]string{attribute, tokens.Token().Data}
		}
		if got, want := [2]string{call("unescapeAttribute", text), call("unescapeText", text)}, parse(text, text); got != want {
			t.Fatalf("%q is unescaped as %q, and parsed as %q", text, got, want)
		}
		text += `"</a>`
		if got := parse(call("escapeAttribute", text), call("escapeText", text)); got != [2]string{text, text} {
			t.Fatalf("%q is escaped, and then parsed as %q", text, got)
		}
	}
}
