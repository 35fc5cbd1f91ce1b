package runner_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/internal/sandbox/guest"
)

// mirrorAlga is a guest that answers with the JSON that it was given.
const mirrorAlga = `export function alloc(size: i32): i32 { return heap.alloc(size) as i32 }
	export function handler(request: i32, length: i32, out: i32): i32 {
		store<i32>(out, request); store<i32>(out + 4, length)
		return 0
	}`

// verbatim sends a target that Go's client would rewrite, and follows no redirect.
func (c caller) verbatim(method, target string) reply {
	c.t.Helper()
	g := NewWithT(c.t)
	conn, err := net.Dial("tcp", strings.TrimPrefix(c.url, "http://"))
	g.Expect(err).NotTo(HaveOccurred())
	defer func() { _ = conn.Close() }()
	g.Expect(fmt.Fprintf(conn, "%s %s HTTP/1.1\r\nHost: runner\r\nAuthorization: Bearer %s\r\n\r\n", method, target, c.token)).NotTo(BeZero())
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	g.Expect(err).NotTo(HaveOccurred())
	body, err := io.ReadAll(response.Body)
	g.Expect(err).NotTo(HaveOccurred())
	return reply{Status: response.StatusCode, Header: response.Header, Body: string(body)}
}

func TestAHandlerGetsThePathAsSentAndEveryPairOfTheQuery(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(module(t, "f", guest.ABIAlga, mirrorAlga), script(t, "other", echoSource)))
	type seen struct {
		Path  string
		Query map[string]string
	}
	none := map[string]string{}
	for target, want := range map[string]seen{
		"/invoke/f/a%2Fb|c?f=a;b&off=10%&ok=1": {"/a%2Fb|c", map[string]string{"f": "a;b", "off": "10%", "ok": "1"}},
		"/invoke/f/a%2fb/é/\xff":               {"/a%2fb/%C3%A9/%FF", none},
		"/invoke/f/%41%252F%3F%20{x}^[1]\\":    {"/%41%252F%3F%20{x}^[1]\\", none},
		"/invoke/f//a/./b//":                   {"//a/./b//", none},
		"/invoke/f/../other":                   {"/../other", none},
		"/invoke/f/%2e%2e%2Fother":             {"/%2e%2e%2Fother", none},
		"/%69nvoke/%66?":                       {"/", none},
		"http://runner/invoke/f/a%2Fb|c":       {"/a%2Fb|c", none},
		"/invoke/f?a=%zz&a=2&&b&=c&d==+%2B":    {"/", map[string]string{"a": "%zz", "b": "", "": "c", "d": "= +"}},
		"/invoke/f?a=%E2%82&%FF=1&%FE=2&é=é":   {"/", map[string]string{"a": "\uFFFD", "\uFFFD": "1", "é": "é"}},

		"/invoke/f?" + strings.Repeat("a&", 10_001) + "z=1": {"/", map[string]string{"a": "", "z": "1"}},
	} {
		var got struct{ HTTP seen }
		g.Expect(json.Unmarshal([]byte(s.verbatim("GET", target).Body), &got)).To(Succeed())
		g.Expect(got.HTTP).To(Equal(want), "%.80s", target)
	}
	for _, target := range []string{"/invoke/f%2Fa", "/invoke/f%2Fa|b", "/invoke%2Ff", "/invoke%2Fx/f", "/invoke//f", "//invoke/f", "/invoke/x/../f"} {
		g.Expect(s.verbatim("GET", target)).To(isProblem(404, "NotFound", ""), target)
	}
}

func TestRESTNeverRedirects(t *testing.T) {
	c := newCluster(t)
	rest := c.restCaller()
	for _, path := range []string{"/functions//", "/functions/.", "/functions//" + unknownID, "/functions/a/../" + unknownID, "/executions/../invoke/f"} {
		c.Expect(rest.verbatim("DELETE", path)).To(isRESTError(404, "no such route"), path)
	}
}
