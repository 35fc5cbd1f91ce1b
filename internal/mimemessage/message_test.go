package mimemessage

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

// awkward draws text from pieces that mean something in a message.
func awkward(more ...string) *rapid.Generator[string] {
	pieces := append([]string{
		"a", "word", " ", "  ", "\t", "é", "😀", "\uFEFF", "=", "=41", "?=", "=?utf-8?q?x?=", "_", ",", `"`, `\`, "<b@c>", "(", ":", ";", "--",
		"\x7f", strings.Repeat("x", 70), strings.Repeat("y", 1000),
	}, more...)
	return rapid.Custom(func(t *rapid.T) string {
		return strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 8).Draw(t, "pieces"), "")
	})
}

// drawn is a message, and what a reader should find in it.
type drawn struct {
	Message                 Message
	Subject, Name, Filename string
	Body                    string
	Parts                   []drawn
}

func draw(t *rapid.T, depth int) drawn {
	short := func(text string) bool { return len(text) < 200 }
	d := drawn{
		Subject:  strings.Trim(awkward().Draw(t, "subject"), " \t"),
		Name:     "é" + awkward().Filter(short).Draw(t, "name"),
		Filename: "é" + strings.ReplaceAll(awkward().Filter(short).Draw(t, "filename"), "=?", ""),
	}
	d.Message.Headers = []Header{
		{"Subject", d.Subject},
		{"To", quote(d.Name) + " <a@b.test>, c@d.test"},
		{"Content-Disposition", "attachment; filename=" + quote(d.Filename)},
	}
	switch rapid.IntRange(0, min(depth+1, 2)).Draw(t, "kind") {
	case 0:
		d.Body = awkward("\n", "\r\n", "\r", " \n", "\x00", "\n--=_").Draw(t, "text")
		d.Message.Body, d.Message.IsText = []byte(d.Body), true
		d.Message.Encoding = rapid.SampledFrom([]string{"", "", binary, quotedPrintable, inBase64}).Draw(t, "encoding")
		d.Body = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(d.Body)
	case 1:
		d.Body = awkward("\n", "\r\n", "\r", "\xff", "\x00").Draw(t, "bytes")
		d.Message.Body, d.Message.Headers = []byte(d.Body), append(d.Message.Headers, Header{"content-type", "image/png"})
		d.Message.Encoding = rapid.SampledFrom([]string{"", quotedPrintable}).Draw(t, "encoding")
	default:
		for range rapid.IntRange(1, 3).Draw(t, "parts") {
			part := draw(t, depth-1)
			d.Parts, d.Message.Parts = append(d.Parts, part), append(d.Message.Parts, part.Message)
		}
	}
	return d
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// describe takes the plain values of a message's headers apart.
func describe(t *testing.T, subject, to, disposition string) drawn {
	_, params, err := mime.ParseMediaType(disposition)
	check(t, err)
	return drawn{Subject: subject, Name: to, Filename: params["filename"]}
}

// readByGo uses the standard library's parsers alone.
func readByGo(t *testing.T, header textproto.MIMEHeader, body io.Reader) drawn {
	subject, err := new(mime.WordDecoder).DecodeHeader(header.Get("Subject"))
	check(t, err)
	to, err := mail.ParseAddressList(header.Get("To"))
	if check(t, err); len(to) != 2 || to[0].Address != "a@b.test" {
		t.Fatalf("the addresses are %v", to)
	}
	d := describe(t, subject, to[0].Name, header.Get("Content-Disposition"))
	media, params, err := mime.ParseMediaType(header.Get(contentType))
	check(t, err)
	if media == "multipart/mixed" {
		for parts := multipart.NewReader(body, params["boundary"]); ; {
			part, err := parts.NextRawPart()
			if errors.Is(err, io.EOF) {
				return d
			}
			check(t, err)
			d.Parts = append(d.Parts, readByGo(t, part.Header, part))
		}
	}
	switch header.Get(transferEncoding) {
	case inBase64:
		body = base64.NewDecoder(base64.StdEncoding, body)
	case quotedPrintable:
		body = quotedprintable.NewReader(body)
	}
	data, err := io.ReadAll(body)
	if check(t, err); media == "text/plain" {
		data = bytes.ReplaceAll(data, []byte(crlf), []byte("\n"))
	}
	d.Body = string(data)
	return d
}

func readByParse(t *testing.T, message Message) drawn {
	name, _ := strings.CutSuffix(message.Headers[1].Value, " <a@b.test>, c@d.test")
	if strings.HasPrefix(name, `"`) {
		name = unquote(name)
	}
	d := describe(t, message.Headers[0].Value, name, message.Headers[2].Value)
	d.Body = string(message.Body)
	for _, part := range message.Parts {
		d.Parts = append(d.Parts, readByParse(t, part))
	}
	return d
}

func TestComposedMessagesAreReadBack(t *testing.T) {
	withoutMessage := cmp.FilterPath(func(path cmp.Path) bool { return path.Last().String() == ".Message" }, cmp.Ignore())
	messages := rapid.Custom(func(t *rapid.T) drawn { return draw(t, 3) })
	for seed := range 500 {
		want := messages.Example(seed)
		text, err := Compose(want.Message)
		check(t, err)
		if hasBareLineBreak([]byte(text)) {
			t.Fatalf("a line does not end in CRLF: %q", text)
		}
		if !strings.Contains(text, ": "+binary) && (!isASCII(text) || !fits(strings.Split(text, crlf))) {
			t.Fatalf("it is not 7bit: %q", text)
		}
		byGo, err := mail.ReadMessage(strings.NewReader(text))
		check(t, err)
		// Package mail reads a run of spaces at a fold as one.
		sameWords := cmp.FilterPath(func(path cmp.Path) bool { return path.Last().String() == ".Subject" },
			cmp.Comparer(func(a, b string) bool { return slices.Equal(strings.Fields(a), strings.Fields(b)) }))
		if diff := cmp.Diff(want, readByGo(t, textproto.MIMEHeader(byGo.Header), byGo.Body), withoutMessage, sameWords); diff != "" {
			t.Fatalf("the standard library reads %q otherwise:\n%s", text, diff)
		}
		parsed, err := Parse([]byte(text), seed%2 == 0)
		check(t, err)
		if diff := cmp.Diff(want, readByParse(t, parsed), withoutMessage); diff != "" {
			t.Fatalf("Parse reads %q otherwise:\n%s", text, diff)
		}
	}
}

func bodies(message Message) []string {
	all := []string{string(message.Body)}
	for _, part := range message.Parts {
		all = append(all, bodies(part)...)
	}
	return all
}

// Whatever is read, and can be written, must keep its bodies.
func FuzzParse(f *testing.F) {
	f.Add([]byte("Subject: =?iso-8859-2?Q?=B1?=\n b\nTo: \"=?utf-8?b?w6k=?=\" <a@b> (c)\n\nhello\n"))
	f.Add([]byte("Content-Type: text/plain; charset=shift_jis\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n=82=A0=\r\nb"))
	f.Add([]byte("Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\none\r\n--b\r\n" +
		"Content-Type: a/b; name*=utf-8''%C3%A9\r\nContent-Transfer-Encoding: base64\r\n\r\nAP8=\r\n--b--\r\n"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		message, err := Parse(raw, false)
		if err != nil {
			return
		}
		text, err := Compose(message)
		if err != nil {
			return
		}
		again, err := Parse([]byte(text), true)
		if err != nil {
			t.Fatalf("%q is written as %q, which is unreadable: %v", raw, text, err)
		}
		if diff := cmp.Diff(bodies(message), bodies(again)); diff != "" {
			t.Errorf("%q is written as %q, with other bodies:\n%s", raw, text, diff)
		}
	})
}
