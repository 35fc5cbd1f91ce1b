package runner_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

func packed[W io.WriteCloser](open func(io.Writer) W) func(string) string {
	return func(text string) string {
		var buffer bytes.Buffer
		writer := open(&buffer)
		_, _ = io.WriteString(writer, text)
		_ = writer.Close()
		return buffer.String()
	}
}

func encoded(charset encoding.Encoding) func(string) string {
	return func(text string) string {
		text, _ = charset.NewEncoder().String(text)
		return text
	}
}

var (
	gzipped = packed(gzip.NewWriter)
	latin9  = encoded(charmap.ISO8859_15)
	marked  = func(text string) string { return "\uFEFF" + text }
	asIs    = func(text string) string { return text }
)

// bodyForms are the ways in which callers send the same text.
var bodyForms = map[string]struct {
	charset, coding string
	write           func(string) string
}{
	"UTF-8":                {"UTF-8", "identity", asIs},
	"a mark":               {"", "", marked},
	"a mark beats a label": {"ISO-8859-15", "", marked},
	"Latin-9":              {`"ISO-8859-15"`, "", latin9},
	"Windows":              {"windows-1252", "", encoded(charmap.Windows1252)},
	"UTF-16 with a mark":   {"", "", encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))},
	"UTF-16 with a label":  {"utf-16be", "", encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
	"gzip":                 {"", "gzip", gzipped},
	"gzip in two members":  {"", "X-GZIP", func(text string) string { return gzipped(text[:5]) + gzipped(text[5:]) }},
	"gzip of a mark":       {"", "gzip", func(text string) string { return gzipped(marked(text)) }},
	"gzip of Latin-9":      {"l9", "gzip", func(text string) string { return gzipped(latin9(text)) }},
	"deflate":              {"", "deflate", packed(zlib.NewWriter)},
	"deflate, then gzip":   {"", "deflate, gzip", func(text string) string { return gzipped(packed(zlib.NewWriter)(text)) }},
	"bare deflate": {"", "deflate", packed(func(w io.Writer) *flate.Writer {
		writer, _ := flate.NewWriter(w, flate.BestSpeed)
		return writer
	})},
}

func (c caller) post(path, body, charset, coding string) reply {
	headers := []string{"Content-Type", "application/json"}
	if charset != "" {
		headers[1] += "; charset=" + charset
	}
	if coding != "" {
		headers = append(headers, "Content-Encoding", coding)
	}
	return c.do("POST", path, body, headers...)
}

func TestJSONIsReadInEveryFormAndHandlersGetExactBytes(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(script(t, "echo", echoSource), module(t, "hook", guest.ABIAlga, testguest.AlgaEcho)))
	const text, envelope = `{"price":"5 € für"}`, `{"context":{"tenant_id":"shop","extension_id":"hook"},"http":{"method":"GET","path":"/€"}}`
	for name, form := range bodyForms {
		post := func(path, body string) reply {
			return s.post(path, form.write(body), form.charset, form.coding)
		}
		g.Expect(post("/invoke/echo", text)).To(answers(200, text), name)
		g.Expect(post("/v1/execute", envelope)).To(answers(200, ContainSubstring(`"x-path":"/€"`)), name)
		raw := post("/invoke/hook", text)
		g.Expect(raw).To(answers(200, form.write(text)), name)
		g.Expect(raw.Header.Get("X-Header-Content-Encoding")).To(Equal(form.coding), name)
	}
	for _, mislabel := range [][2]string{{"utf8mb4", ""}, {"", "UTF-8"}, {"", "gzip"}} {
		g.Expect(s.post("/invoke/echo", text, mislabel[0], mislabel[1])).To(answers(200, text), "%q", mislabel)
	}
	for _, empty := range []string{"", gzipped(""), gzipped(marked(""))} {
		g.Expect(s.post("/invoke/echo", empty, "", "gzip")).To(answers(200, "null"))
	}
	g.Expect(s.post("/invoke/hook", "x", "klingon", "br")).To(answers(200, "x"))
}

func TestABodyThatCannotBeDecodedIsRefusedWithTheCause(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(script(t, "echo", echoSource)))
	whole := gzipped(`{"a":1}`)
	for _, test := range []struct {
		body, charset, coding string
		want                  OmegaMatcher
	}{
		{"\x8b\x00", "", "br", And(isProblem(415, "UnsupportedEncoding", `"br"`),
			HaveField("Header", HaveKeyWithValue("Accept-Encoding", []string{"gzip, deflate"})))},
		{gzipped(gzipped(whole)), "", "gzip, gzip, gzip", isProblem(415, "UnsupportedEncoding", "compress it once")},
		{latin9(`"€"`), "klingon", "", isProblem(415, "UnsupportedCharset", `"klingon"`)},
		{whole, "", "", isProblem(400, "InvalidInput", "add Content-Encoding: gzip")},
		{whole, "ISO-8859-15", "", isProblem(400, "InvalidInput", "add Content-Encoding: gzip")},
		{gzipped(whole), "", "gzip", isProblem(400, "InvalidInput", "compress it once")},
		{"\x78\x9c\x33\x04\x00\x00\x32\x00\x32", "", "", isProblem(400, "InvalidInput", "add Content-Encoding: deflate")},
		{"{", "", "gzip", isProblem(400, "InvalidInput", "not the gzip data")},
		{whole[:len(whole)-2], "", "gzip", isProblem(400, "InvalidInput", "unexpected EOF")},
		{whole[:len(whole)-8] + "12345678", "", "gzip", isProblem(400, "InvalidInput", "checksum")},
		{latin9(`{"a":"€"}`), "", "", isProblem(400, "InvalidInput", "invalid UTF-8; send UTF-8, or name its true charset")},
		{marked(latin9(`{"a":"€"}`)), "", "", isProblem(400, "InvalidInput", "invalid UTF-8")},
		{"\"\x82\"", "Shift_JIS", "", isProblem(400, "InvalidInput", "invalid SHIFT_JIS")},
		{"{\x00}\x00", "", "", isProblem(400, "InvalidInput", "if it is UTF-16")},
		{gzipped(strings.Repeat(" ", 10<<20+1)), "", "gzip", isProblem(413, "InputTooLarge", "once decoded")},
		{strings.Repeat("\xa4", 4<<20), "ISO-8859-15", "", isProblem(413, "InputTooLarge", "once decoded")},
	} {
		for _, path := range []string{"/invoke/echo", "/v1/execute"} {
			g.Expect(s.post(path, test.body, test.charset, test.coding)).To(test.want, path)
		}
	}
}

func TestRESTReadsEveryFormAndRefusesWhatItCannotStore(t *testing.T) {
	c := newCluster(t)
	c.deploy(script(t, "one", `export default () => 1`))
	rest := c.restCaller()
	execute := "/functions/" + rest.do("GET", "/functions", "").array()[0]["id"].(string) + "/execute"
	for name, form := range bodyForms {
		created := rest.post("/functions", form.write(functionBody("€ "+name, "", "x")), form.charset, form.coding)
		c.Expect(created).To(hasMember("name", "€ "+name))
	}
	c.Expect(rest.post(execute, gzipped(marked(`{"input":{}}`)), "", "gzip")).To(hasMember("status", "COMPLETED"))
	c.Expect(rest.do("POST", "/functions", latin9(functionBody("a", "", "'€'")))).To(isRESTError(400, "invalid UTF-8"))
	c.Expect(rest.post(execute, "\x8b\x00", "", "br")).To(isRESTError(415, `"br"`))

	nested := func(depth int) string {
		return `{"input":{"n":1e999,"a":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}}"
	}
	for _, depth := range []int{1001, 9998, 20000} {
		c.Expect(rest.do("POST", execute, nested(depth))).To(isRESTError(400, "nesting limit of 1000"))
	}
	c.Expect(rest.do("POST", execute, nested(1000))).To(hasMember("status", "COMPLETED"))
	c.Expect(rest.do("POST", execute, `{"input":{"a":"`+strings.Repeat("<", 256<<10-8)+`"}}`)).To(isRESTError(400, "too large to store"))
	for _, size := range []int{300 << 10, 400 << 10, 512 << 10} {
		c.Expect(rest.do("POST", "/functions", functionBody("a", "", strings.Repeat("<", size)))).To(isRESTError(400, "too large to store"))
	}
}

func TestEveryResponseHasItsLength(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(script(t, "echo", echoSource), module(t, "hook", guest.ABIAlga, testguest.AlgaEcho),
		script(t, "throws", `export default (text) => { throw new Error(text) }`)))
	for _, size := range []int{2, 2047, 2048, 2049, 4096, 8192, 8193, 100_000} {
		text := `"` + strings.Repeat("x", size-2) + `"`
		for route, got := range map[string]reply{
			"JSON":    s.invoke("echo", text),
			"handler": s.invoke("hook", text),
			"failure": s.invoke("throws", text),
			"execute": s.do("POST", "/v1/execute", `{"context":{"tenant_id":"shop","extension_id":"hook"},"http":{"method":"GET","path":`+text+`}}`),
		} {
			g.Expect(got.Header.Get("Content-Length")).To(Equal(strconv.Itoa(len(got.Body))), "%s of %d bytes", route, size)
		}
	}
	g.Expect(s.invoke("hook", "").Header.Get("Content-Length")).To(Equal("0"))
}
