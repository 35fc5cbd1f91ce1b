package jslib

import "testing"

func TestComposeMIME(t *testing.T) {
	const (
		version = "MIME-Version: 1.0\r\n"
		plain   = "Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: "
		header  = `var header = (name, value) => mime.compose({headers: {[name]: value}}).split("\r\nMIME")[0];`
	)
	expect(t, map[string]string{
		`mime.compose({headers: {Subject: "Hi", Cc: undefined}, body: "a\nb\r"})`: "Subject: Hi\r\n" + version + plain + "7bit\r\n\r\na\r\nb\r\n",
		`mime.compose({body: "é \n"})`:                                            version + plain + "quoted-printable\r\n\r\n=C3=A9=20\r\n",
		`mime.compose({body: "é", encoding: "8bit"})`:                             version + plain + "8bit\r\n\r\né",
		`mime.compose({body: utf8("a\n")})`:                                       version + plain + "base64\r\n\r\nYQo=\r\n",
		`mime.compose({body: Uint8Array.of(1, 255, 2).subarray(1)})`:              version + "Content-Type: application/octet-stream\r\nContent-Transfer-Encoding: base64\r\n\r\n/wI=\r\n",
		`mime.compose({headers: {"content-type": "application/json", "mime-version": "1.0"}, body: "1\n"})`: "content-type: application/json\r\n" +
			"mime-version: 1.0\r\nContent-Transfer-Encoding: base64\r\n\r\nMQo=\r\n",
		`mime.compose({headers: {"Content-Type": "text/html;"}, body: "é"}).split("\r\n")[0]`:               "Content-Type: text/html; charset=utf-8",
		`mime.compose({headers: {"Content-Type": "text/plain; charset=iso-8859-15"}, body: "€"}).slice(-3)`: "=A4",
		`mime.compose({body: "x".repeat(999)}).includes("quoted-printable")`:                                "true",
		`mime.compose({...mime.parse(mime.compose({body: "a"})), body: "é"}).slice(-26)`:                    "quoted-printable\r\n\r\n=C3=A9",
		`mime.compose({headers: {"Content-Type": "multipart/related; boundary=b"}, parts: [{body: "é", encoding: "8bit"}]})`: "Content-Type: " +
			"multipart/related; boundary=b\r\n" + version + "Content-Transfer-Encoding: 8bit\r\n\r\n--b\r\n" + plain + "8bit\r\n\r\né\r\n--b--\r\n",
		`var one = mime.compose({parts: [{body: "a"}]});
		 [one === mime.compose({parts: [{body: "a"}]}), mime.parse(mime.compose({parts: [{body: one}]})).parts[0].body === one.replaceAll("\r", "")]`: "true,true",

		header + `header("Subject", "Grüße, you")`:                                                                 "Subject: =?UTF-8?Q?Gr=C3=BC=C3=9Fe=2C_you?=",
		header + `header("To", '"Ä, b"<a@b>, Ö: c@d (é);')`:                                                        "To: =?UTF-8?Q?=C3=84=2C_b?= <a@b>, =?UTF-8?Q?=C3=96?=: c@d\r\n (=?UTF-8?Q?=C3=A9?=);",
		header + `header("To", "é@b, Al <ü@c>")`:                                                                   "To: é@b, Al <ü@c>",
		header + `header("Received", ["a", "b"])`:                                                                  "Received: a\r\nReceived: b",
		header + `header("Content-Disposition", 'inline; filename="é.txt"')`:                                       "Content-Disposition: inline; filename*=utf-8''%C3%A9.txt",
		header + `Math.max(...header("Subject", "😀 é".repeat(99)).split("\r\n").map((line) => line.length)) <= 76`: "true",
	})
}

func TestParseMIME(t *testing.T) {
	const mixed = `Content-Type: multipart/mixed; boundary=\"b\"\n\n`
	expect(t, map[string]string{
		`json(mime.parse("SUBJECT: a\r\n  b\r\nX: 1\r\nx: 2\r\n__proto__: p\r\n\r\nc\r\nd"))`:                                              `{"headers":{"SUBJECT":"a  b","X":["1","2"],"__proto__":"p"},"body":"c\nd"}`,
		`json(mime.parse("Subject: only"))`:                                                                                                `{"headers":{"Subject":"only"},"body":""}`,
		`mime.parse("S: =?windows-1251?Q?=E0?= =?utf-8?B?w6k=?= c\n\n").headers.S`:                                                         "аé c",
		`mime.parse("S: =?unknown?Q?a?=\n\n").headers.S`:                                                                                   "=?unknown?Q?a?=",
		`mime.parse("From: =?utf-8?Q?boss@a.test,?= <c@d.test>\n\n").headers.From`:                                                         `"boss@a.test," <c@d.test>`,
		`mime.parse("Content-Disposition: inline; filename*0*=utf-8''%C3; filename*1*=%A9\n\n").headers["Content-Disposition"]`:            `inline; filename="é"`,
		`mime.parse("Content-Disposition: inline; filename*=latin1''%E9\n\n").headers["Content-Disposition"]`:                              `inline; filename*=latin1''%E9`,
		`mime.parse(Uint8Array.of(...utf8("Content-Type: text/plain; charset=latin1 (Western)\n\n"), 0xe9)).body`:                          "é",
		`mime.parse("Content-Type: text/plain; charset=latin1\n\né").body`:                                                                 "é",
		`mime.parse("Content-Type: text/plain; charset=utf-16\nContent-Transfer-Encoding: BASE64\n\n/v8A\n6Q").body`:                       "é",
		`mime.parse("Content-Transfer-Encoding: quoted-printable\n\n" + "=41".repeat(5000)).body === "A".repeat(5000)`:                     "true",
		`var raw = utf8("Content-Type: a/b; name=a b\n\n\r\n"), {body} = mime.parse(raw); raw.fill(0); [body instanceof Uint8Array, body]`: "true,13,10",
		`json(mime.parse("` + mixed + `before\n--b \n\n1\n--b2\n--b\n--b--\nafter").parts)`:                                                `[{"headers":{},"body":"1\n--b2"},{"headers":{},"body":""}]`,
		`mime.parse("Content-Type: multipart/digest; boundary=b\n\n--b\n\nA:\n--b--").parts[0].body`:                                       "65,58",
	})
}

func TestMalformedMIMEIsATypeError(t *testing.T) {
	const nested = `var nested = (depth) => depth ? {parts: [nested(depth - 1)]} : {body: "a"};`
	cases := map[string]string{nested + `json(mime.parse(mime.compose(nested(32)))).split("parts").length`: "33"}
	for script, cause := range map[string]string{
		`mime.compose()`:                                                                                                   "expected an object",
		`mime.compose({text: "a"})`:                                                                                        `it has the unknown member "text"`,
		`mime.compose({header: {To: "a@b"}, body: "x"})`:                                                                   `it has the unknown member "header"`,
		`mime.compose({parts: [{body: "x", filename: "a"}]})`:                                                              `parts[0]: it has the unknown member "filename"`,
		`mime.compose({to: "a@b", parts: [{}]})`:                                                                           `it has the unknown member "to"`,
		`mime.compose({body: 1})`:                                                                                          "its body must be a string or bytes",
		`mime.compose({body: "", parts: []})`:                                                                              "it has both",
		`mime.compose({parts: []})`:                                                                                        "its parts are empty",
		`mime.compose({parts: "a"})`:                                                                                       "its parts must be an array",
		`mime.compose({parts: [{}, {parts: [1]}]})`:                                                                        "parts[1]: parts[0]: expected an object",
		`mime.compose({headers: new Map([["a", "b"]])})`:                                                                   "its headers must be an object",
		`mime.compose({headers: {A: 1}})`:                                                                                  `its header "A" must be a string`,
		`mime.compose({headers: {A: "a\r\nBcc: b"}})`:                                                                      "its header A holds a line break",
		`mime.compose({headers: {A: "é\nBcc: b"}})`:                                                                        "its header A holds a line break",
		`mime.compose({headers: {"A: a\nBcc": "b"}})`:                                                                      "invalid header name",
		`mime.compose({headers: {To: "a".repeat(999)}})`:                                                                   "its header To has a word too long",
		`mime.compose({body: "a", encoding: "uuencode"})`:                                                                  `its encoding "uuencode" is none of`,
		`mime.compose({body: "é", encoding: "7bit"})`:                                                                      "its body cannot be 7bit",
		`mime.compose({parts: [{}], encoding: "base64"})`:                                                                  "a multipart cannot be base64",
		`mime.compose({body: Uint8Array.of(255), encoding: "binary"})`:                                                     "its body cannot be binary",
		`mime.compose({headers: {"Content-Type": "text"}})`:                                                                `its Content-Type "text" is not`,
		`mime.compose({headers: {"Content-Type": ["a/b", "c/d"]}})`:                                                        "it has two Content-Type headers",
		`mime.compose({headers: {"Content-Type": "text/plain"}, parts: [{}]})`:                                             "it has parts, so",
		`mime.compose({headers: {"Content-Type": "multipart/mixed"}, body: ""})`:                                           "it has a body, but",
		`mime.compose({headers: {"Content-Type": "text/plain; charset=latin1"}, body: "€"})`:                               "its charset latin1 lacks",
		`mime.compose({headers: {"Content-Type": "text/plain; charset=us-ascii"}, body: "é"})`:                             "its charset us-ascii lacks",
		`mime.compose({headers: {"Content-Type": "multipart/mixed; boundary=b"}, parts: [{body: "--b"}]})`:                 "parts[0]: it holds the boundary",
		`var ring = {parts: []}; ring.parts.push(ring); mime.compose(ring)`:                                                "its parts are nested more than 32 deep",
		nested + `mime.parse("Content-Type: multipart/mixed; boundary=b\n\n--b\n" + mime.compose(nested(32)) + "\n--b--")`: "its parts are nested more",
		`mime.parse({})`:                     "expected a string or bytes",
		`mime.parse("")`:                     "it is empty",
		`mime.parse("no message")`:           `the line "no message" is not a header`,
		`mime.parse(Uint8Array.of(10, 255))`: "its text is not valid utf-8",
		`mime.parse("Content-Type: text/plain; charset=x\n\na")`:              `its charset "x" is unknown`,
		`mime.parse("Content-Transfer-Encoding: base64\n\n!!")`:               "its body is not valid base64",
		`mime.parse("Content-Transfer-Encoding: x\n\n")`:                      `its encoding "x" is none of`,
		`mime.parse("Content-Type: multipart/mixed\n\n")`:                     "its Content-Type names no boundary",
		`mime.parse("Content-Type: multipart/mixed; boundary=b\n\na")`:        "no part starts with",
		`mime.parse("Content-Type: multipart/mixed; boundary=b\n\n--b\n\na")`: "it ends before its closing boundary",
	} {
		cases[script] = "!TypeError: invalid MIME message: " + cause
	}
	expect(t, cases)
}

func TestParseMIMEReadsWhatMailersWrite(t *testing.T) {
	const raw = `var raw = (text) => mime.parse(Uint8Array.from(text, (char) => char.charCodeAt(0)));`
	const refused = "!TypeError: invalid MIME message: "
	expect(t, map[string]string{
		raw + `raw("S: caf\xE9 \x80\n\n").headers.S`:                                       "café €",
		raw + `raw("S: \xE9\x81\nContent-Type: text/plain; charset=utf-8\n\n").headers.S`:  "é\u0081",
		raw + `raw("S: \xC4\xC1\nContent-Type: text/plain; charset=koi8-r\n\n").headers.S`: "да",
		raw + `raw("S: caf\xE9\nContent-Type: text/plain; charset=utf-16\n\n").headers.S`:  "café",
		raw + `raw('Content-Type: a/b; name="\xE9"\n\n').headers["Content-Type"]`:          `a/b; name="é"`,
		raw + `raw("S: a\0\n\n")`: refused + "its header S holds",

		`json(mime.parse("From a@b Mon Jan  1 00:00:00 2024\r\nFrom: c@d\r\n\r\nx"))`: `{"headers":{"From":"c@d"},"body":"x"}`,
		`mime.parse("From : c@d\nS: a\n\n").headers.From`:                             "c@d",
		`mime.parse("From here on\n\nit is prose")`:                                   refused + `the line "From here on" is not a header`,
		`mime.parse("S: a\nFrom a@b\nT: b\n\n")`:                                      refused + `the line "From a@b" is not a header`,

		`["8-bit", "7-BIT", "8bits", "8 bit", '"8bit"', "7bit;"].map((name) => mime.parse("Content-Transfer-Encoding: " + name + "\n\n=41").body).join("")`: "=41=41=41=41=41=41",
		`mime.parse("Content-Transfer-Encoding: Quoted Printable\n\n=41").body`:                                                                             "A",
		`mime.compose(mime.parse("Content-Transfer-Encoding: 8-bit\n\né")).split("\r\n")[0]`:                                                                "Content-Transfer-Encoding: 8bit",

		`mime.parse("S: =?utf-8?B?w6k?= =?utf-8?b?w6nDqQ=?= =?utf-8?B?w6k==?=\n\n").headers.S`: "éééé",
		`mime.parse("To: =?utf-8?B?w6k?= <a@b>\n\n").headers.To`:                               "é <a@b>",
		`mime.parse("S: =?utf-8?B?w?=\n\n").headers.S`:                                         "=?utf-8?B?w?=",
		`mime.parse("S: =?x?B?w6k?=\n\n").headers.S`:                                           "=?x?B?w6k?=",
		`mime.parse("Content-Type: text/plain; charset=utf-7\n\na")`:                           "!application/octet-stream",
	})
}
