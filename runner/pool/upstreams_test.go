package pool_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
)

const document = `{"é":[1]}`

func oddUpstreams() []oddUpstream {
	return slices.Concat(oddRedirects(), oddLocations(), oddCodings(), oddText(), oddStatuses(), oddHeaders(), oddFraming())
}

func oddRedirects() (table []oddUpstream) {
	credentials := map[string]string{"Authorization": "a", "X-Key": "k"}
	for _, status := range []int{301, 302, 303, 307, 308} {
		for _, method := range []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"} {
			table = append(table, oddUpstream{
				name: fmt.Sprint(method, " gets ", status), method: method, headers: credentials, answer: reply(status, "moved", "Location", "/end"),
			})
		}
	}
	for _, status := range []int{201, 300, 304, 305} {
		table = append(table, oddUpstream{name: fmt.Sprint(status, " is no redirect"), show: "location", answer: reply(status, "", "Location", "/end")})
	}
	return append(table, []oddUpstream{
		{name: "redirect without a Location", answer: reply(302, document)},
		{name: "redirect to itself", answer: reply(302, "", "Location", "#again"), fails: "too many redirects"},
		{name: "redirect with a broken body", answer: reply(302, "junk", "Location", "/end", "Content-Encoding", "gzip")},
		{name: "redirect to another origin", headers: map[string]string{"Authorization": "a"}, answer: reply(302, "", "Location", "{twin}/end")},
		{
			name: "own headers to another origin", method: "PUT", headers: credentials, answer: reply(307, "", "Location", "{twin}/end"),
			differs: "any header may be a credential, so none leaves its origin", outcome: `200 | null | PUT /end sent Content-Type=["text/plain; charset=utf-8"]`,
		},
	}...)
}

func oddLocations() (table []oddUpstream) {
	for _, location := range []string{
		"end", "../end", "/a/./b/../../../end", "/a/%2e%2E/end", "?q=1", "/end#part", "//{host}/end", "HTTPS://{host}", "https:end", `\\{host}\a\b`,
		"///{host}/end", "https://{host}//a//b", "/a b?c d", "/a%2Fb|c[d]?f=a;b&off=10%&e=|", "/%7e%41",
		"/\"<a>`{b}'?\"<a>`{b}'", "/a\tb", "/*", "/a,b;c=d:e@f",
	} {
		table = append(table, oddUpstream{name: fmt.Sprintf("Location %+q", location), answer: reply(302, "", "Location", location)})
	}
	for location, fails := range map[string]string{
		"https://[": "invalid URL", "https://127.0.0.1:99999/": "invalid URL", "https://a b/": "invalid URL",
		"ftp://{host}/": "must start with http", "data:,1": "must start with http", "file:///none": "must start with http",
	} {
		table = append(table, oddUpstream{name: "Location " + location, answer: reply(302, "", "Location", location), fails: fails})
	}
	const latin1 = "over HTTP/2, it reads a Location as Latin-1"
	return append(table, []oddUpstream{
		{name: "Location in UTF-8", answer: reply(302, "", "Location", "/g%2Fapp/résumé.txt?q=é"), nodeNeedsHTTP1: latin1},
		{name: "Location in Latin-1", answer: reply(302, "", "Location", "/caf\xE9"), nodeNeedsHTTP1: latin1},
		// Go's server refuses such a path: with a 400 over HTTP/1.1, and by resetting the stream over HTTP/2.
		{name: "Location with a lone %", answer: reply(302, "", "Location", "/100%/%zz"), bodyType: "utf8", only: 1},
		{name: "Location with a lone %", answer: reply(302, "", "Location", "/100%/%zz"), only: 2, fails: "one HTTP/2 connection after another"},
		{
			name: "empty Location", answer: reply(302, "", "Location", ""),
			differs: "it leads nowhere new, so the status says more than a loop would", outcome: "302 | null",
		},
		{
			name: "two Locations", answer: reply(302, "", "Location", "/a", "Location", "/b"), fails: "more than one Location",
			differs: "the Fetch Standard refuses what Node joins into one URL",
		},
		{
			name: "Location with a password", answer: reply(302, "", "Location", "https://u:p%40@{host}/end"),
			differs: "a URL's credentials are sent, as curl does", outcome: `200 | null | GET /end Authorization=["Basic dTpwQA=="]`,
		},
	}...)
}

func oddCodings() []oddUpstream {
	coded := func(name, body string) http.HandlerFunc { return reply(200, body, "Content-Encoding", name) }
	zipped, large := compress(document, "gzip"), `"`+strings.Repeat("large ", 50_000)+`"`
	const hangs = "over HTTP/2, it never reports a decoder's error"
	const cutShort = "half a body is an error, where Node passes it off as whole"
	return []oddUpstream{
		{name: "gzip", answer: coded("gzip", zipped)},
		{name: "X-GZIP", answer: coded("X-GZIP", zipped)},
		{name: "deflate", answer: coded("deflate", compress(document, "deflate"))},
		{name: "deflate without its frame", answer: coded("deflate", compress(document, "raw"))},
		{name: "br", answer: coded("br", compress(document, "br"))},
		{name: "large br", answer: coded("br", compress(large, "br"))},
		{name: "identity", answer: coded("identity", document)},
		{name: "empty coding", answer: coded("", document)},
		{name: "a charset as the coding", answer: coded("UTF-8", document)},
		{name: "unknown coding", answer: coded("compress", "\x1F\x9D"), bodyType: "bytes", show: "content-encoding"},
		{name: "unknown coding of JSON", answer: coded("compress", "\x1F\x9D"), fails: `Content-Encoding "compress"`},
		{name: "three codings", answer: coded("deflate,br , gzip", compress(document, "deflate", "br", "gzip"))},
		{
			name: "two lines of codings", answer: reply(200, compress(zipped, "gzip"), "Content-Encoding", "gzip", "Content-Encoding", "gzip"),
			nodeNeedsHTTP1: "over HTTP/2, it drops the second line",
		},
		{name: "six codings", answer: coded("gzip"+strings.Repeat(",gzip", 5), compress(zipped, slices.Repeat([]string{"gzip"}, 5)...)), fails: "too many"},
		{name: "two gzip members", answer: coded("gzip", compress("[1,", "gzip")+compress("2]", "gzip"))},
		{name: "padding after gzip", answer: coded("gzip", zipped+"\x00\x00\x00")},
		{name: "gzip of nothing", answer: coded("gzip", compress("", "gzip"))},
		{name: "nothing as gzip", answer: inTurn(coded("gzip", ""), flush)},
		{name: "nothing as br", answer: inTurn(coded("br", ""), flush)},
		{name: "HEAD of gzip", answer: coded("gzip", zipped), method: "HEAD", show: "content-encoding"},
		{name: "plain text as gzip", answer: coded("gzip", document+document), fails: "gzip: invalid header", nodeNeedsHTTP1: hangs},
		{name: "gzip with a wrong sum", answer: coded("gzip", zipped[:len(zipped)-8]+"12345678"), fails: "invalid checksum", nodeNeedsHTTP1: hangs},
		{name: "half of gzip", answer: coded("gzip", zipped[:18]), bodyType: "bytes", fails: "unexpected EOF", differs: cutShort},
		{
			name: "gzip without its trailer", answer: coded("gzip", zipped[:len(zipped)-8]), fails: "ends before its gzip data is complete",
			differs: "only the trailer shows that the body is whole",
		},
		{name: "half of br", answer: coded("br", compress(document, "br")[:8]), bodyType: "bytes", fails: "unexpected EOF", differs: cutShort},
		{
			name: "the coding's header", answer: coded("gzip", zipped), show: "content-encoding",
			differs: "the headers describe the body that the guest gets, so that it can pass both on", outcome: "200 | " + document,
		},
	}
}

func oddText() []oddUpstream {
	typed := func(charset, body string) http.HandlerFunc {
		return reply(200, body, "Content-Type", "application/json; charset="+charset)
	}
	const decodes = "text is read in its own charset, where Node takes all for UTF-8"
	return []oddUpstream{
		{name: "mark before JSON", answer: reply(200, "\uFEFF"+document)},
		{name: "mark before text", answer: reply(200, "\uFEFFé"), bodyType: "utf8"},
		{name: "mark before bytes", answer: reply(200, "\uFEFFé"), bodyType: "bytes"},
		{name: "mark inside gzip", answer: reply(200, compress("\uFEFF"+document, "gzip"), "Content-Encoding", "gzip")},
		{name: "mark against the charset", answer: typed("shift_jis", "\uFEFF"+document)},
		{name: "UTF-8 called Latin-1", answer: typed("ISO-8859-1", document)},
		{name: "unknown charset", answer: typed("none", document)},
		{name: "Latin-9 as bytes", answer: typed("ISO-8859-15", "\xA4"), bodyType: "bytes"},
		{name: "JSON called HTML", answer: reply(200, document, "Content-Type", "text/html")},
		{name: "odd JSON", answer: reply(200, ` {"a":1,"a":-0,"__proto__":1e999,"1":"\u0000\/\ud83d\ude00","b":12345678901234567890} `)},
		{name: "white space as JSON", answer: reply(200, "\n"), fails: "invalid JSON"},
		{name: "two JSON values", answer: reply(200, "1 2"), fails: "invalid JSON"},
		{name: "Latin-9", answer: typed("ISO-8859-15", "\"\xA4\""), differs: decodes, outcome: `200 | "€"`},
		{name: "Shift_JIS text", answer: typed(`"Shift_JIS"`, "\x95\x5C"), bodyType: "utf8", differs: decodes, outcome: `200 | "表"`},
		{name: "UTF-16", answer: reply(200, "\xFF\xFE[\x001\x00]\x00"), differs: decodes, outcome: "200 | [1]"},
		{name: "broken UTF-8", answer: reply(200, "a\xFF"), bodyType: "utf8", fails: "invalid UTF-8", differs: "no character is replaced in silence"},
	}
}

func oddStatuses() []oddUpstream {
	// net/http would drop these headers from such a response over HTTP/1.1.
	const described = "\r\nContent-Length: 9\r\nContent-Encoding: gzip\r\nConnection: close\r\n\r\n"
	return []oddUpstream{
		{name: "empty 200", answer: reply(200, "")},
		{name: "empty 200 of unknown length", answer: flush, bodyType: "utf8"},
		{name: "204", answer: reply(204, "")},
		{name: "205 with a body", answer: reply(205, document)},
		{name: "206", answer: reply(206, "12", "Content-Range", "bytes 0-1/9"), headers: map[string]string{"Range": "bytes=0-1"}},
		{name: "HEAD with a length", answer: reply(200, "", "Content-Length", "99999999999"), method: "HEAD", show: "content-length"},
		{name: "304 with a length", answer: raw("HTTP/1.1 304 Not Modified" + described), only: 1, show: "content-length"},
		{name: "304 with a length", answer: reply(304, "", "Content-Length", "9", "Content-Encoding", "gzip"), only: 2, show: "content-length"},
		{name: "204 with a length", answer: raw("HTTP/1.1 204 No Content" + described), only: 1},
		{name: "204 with a length", answer: reply(204, "", "Content-Length", "9"), only: 2, nodeNeedsHTTP1: "over HTTP/2, it refuses the header"},
		{name: "early hints", answer: inTurn(reply(103, "", "Link", "</a>"), reply(102, ""), reply(200, document))},
		{name: "101", answer: raw("HTTP/1.1 101 Go\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n"), only: 1, fails: "HTTP status 101"},
		{
			name: "100 that nobody asked for", answer: raw("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\n\r\n1"), only: 1,
			differs: "RFC 9110 has clients skip it", outcome: "200 | 1",
		},
		{name: "401", answer: reply(401, document, "WWW-Authenticate", "Basic")},
		{name: "407", answer: reply(407, document), differs: "every status is a result", outcome: "407 | " + document},
		{name: "422", answer: reply(422, document), method: "POST"},
		{name: "503 with Retry-After", answer: reply(503, document, "Retry-After", "0"), show: "retry-after"},
		{name: "999", answer: reply(999, document)},
		{name: "502 as text", answer: reply(502, "<html>\xFF"), bodyType: "utf8"},
		{name: "502 as JSON", answer: reply(502, "<html>"), differs: "an error page must not hide its status", outcome: `502 | "<html>"`},
	}
}

func oddHeaders() []oddUpstream {
	const dated = "a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT"
	const inUTF8 = "headers are UTF-8 by the specification, and Latin-1 in Node"
	return []oddUpstream{
		{name: "repeated header", answer: reply(200, "", "X-Seen", "a", "X-Seen", "b, c")},
		{name: "repeated empty header", answer: reply(200, "", "X-Seen", "a", "X-Seen", "", "X-Seen", "b")},
		{name: "header called __proto__", answer: reply(200, "", "__proto__", "a"), show: "__proto__"},
		{name: "long header", answer: reply(200, "", "X-Seen", strings.Repeat("a", 12_000))},
		{name: "endless header", answer: reply(200, "", "X-Seen", strings.Repeat("a", 70_000)), only: 1, fails: "headers exceeded"},
		{name: "no cookie", answer: reply(200, ""), show: "set-cookie"},
		{name: "one cookie", answer: reply(200, "", "Set-Cookie", dated), show: "set-cookie"},
		{name: "two cookies", answer: reply(200, "", "Set-Cookie", dated, "Set-Cookie", "b=2"), show: "set-cookie"},
		{name: "padded header", answer: raw("HTTP/1.1 200 OK\r\nx-SEEN:\t a  b\r\n\r\n"), only: 1},
		{name: "folded header", answer: raw("HTTP/1.1 200 OK\r\nX-Seen: a\r\n b\r\n\r\n"), only: 1},
		{name: "header with a NUL", answer: raw("HTTP/1.1 200 OK\r\nX-Seen: a\x00\r\n\r\n"), only: 1, fails: "malformed"},
		{name: "header in UTF-8", answer: reply(200, "", "X-Seen", "é\xFF"), differs: inUTF8, outcome: "200 | null | éÿ"},
		{name: "header in Latin-1", answer: reply(200, "", "X-Seen", "caf\xE9 \x80"), nodeNeedsHTTP1: "over HTTP/2, it decodes the value twice"},
		{name: "padded request header", answer: reply(307, "", "Location", "/end"), headers: map[string]string{"x-key": " \tk "}},
		{name: "empty request header", answer: reply(307, "", "Location", "/end"), headers: map[string]string{"X-KEY": ""}},
		{
			name: "request header in UTF-8", answer: reply(307, "", "Location", "/end"), headers: map[string]string{"x-key": "é"},
			differs: inUTF8, outcome: `200 | null | GET /end X-Key=["\u00e9"]`,
		},
	}
}

func oddFraming() []oddUpstream {
	const chunked = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
	trailer := func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("X-Seen", "late") }
	return []oddUpstream{
		{name: "trailer", answer: inTurn(reply(200, document, "Trailer", "X-Seen"), flush, trailer)},
		{name: "no answer", answer: raw(""), only: 1, fails: "closed the connection before it answered"},
		{name: "half a head", answer: raw("HTTP/1.1 200 OK\r\nX-Seen: a\r\n"), only: 1, fails: "closed the connection before it answered"},
		{
			name: "identity as the transfer coding", answer: raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: identity\r\n\r\n1"), only: 1,
			fails: "a Transfer-Encoding other than chunked", differs: "HTTP/1.1 has no such coding, and net/http refuses it",
		},
		{name: "no answer", answer: abort, only: 2, fails: "stream error"},
		{name: "body shorter than its length", answer: reply(200, "1", "Content-Length", "9"), fails: "unexpected EOF"},
		{name: "body that breaks off", answer: inTurn(reply(200, "1"), flush, abort), fails: "reading the response"},
		{name: "body longer than its length", answer: raw("HTTP/1.1 200 OK\r\nContent-Length: 1\r\nConnection: close\r\n\r\n12"), only: 1},
		{name: "two lengths", answer: raw("HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n12"), only: 1, fails: "Content-Length"},
		{name: "HTTP 1.0", answer: raw("HTTP/1.0 200 OK\r\n\r\n" + document), only: 1},
		{name: "no reason phrase", answer: raw("HTTP/1.1 200\r\n\r\n" + document), only: 1},
		{name: "not HTTP", answer: raw("220 ready\r\n"), only: 1, fails: "malformed"},
		{name: "chunk extension", answer: raw(chunked + "1;a=b\r\n1\r\n0\r\n\r\n"), only: 1},
		{name: "no last chunk", answer: raw(chunked + "1\r\n1\r\n"), only: 1, fails: "unexpected EOF"},
		{name: "bad chunk size", answer: raw(chunked + "z\r\n1\r\n0\r\n\r\n"), only: 1, fails: "chunk length"},
	}
}
