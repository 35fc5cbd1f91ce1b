package runner_test

import (
	"encoding/base64"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// parrotAlga is a guest whose output is the body of its request.
const parrotAlga = `export function alloc(size: i32): i32 { return heap.alloc(size) as i32 }
	export function handler(request: i32, length: i32, out: i32): i32 {
		const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
		const text = String.UTF8.decodeUnsafe(request, length), output = heap.alloc(length)
		let size = 0, bits = 0, count = 0
		for (let i = text.lastIndexOf(':"') + 2; digits.includes(text.charAt(i)); i++) {
			bits = bits << 6 | digits.indexOf(text.charAt(i))
			if ((count += 6) >= 8) store<u8>(output + size++, bits >> (count -= 8))
		}
		store<i32>(out, output as i32); store<i32>(out + 4, size)
		return 0
	}`

func TestWhatAResponseLosesIsLogged(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(module(t, "parrot", guest.ABIAlga, parrotAlga)))
	for output, warning := range map[string]string{
		`{"status":200,"body":"hi"}`:                    `"body" of the handler's response is ignored; .* body_b64`,
		`{"status":200,"Headers":{},"bodyB64":""}`:      `"Headers", "bodyB64"`,
		`{"headers":{"x-n":1,"x-s":"","x-z":null}}`:     `"x-n", "x-z" .* sent empty`,
		`{"headers":{"Set-Cookie":["a=1"]}}`:            `"Set-Cookie" .* set_cookie`,
		`{"status":200,"set_cookie":"a=1"}`:             `set_cookie .* array of strings`,
		`{"status":200,"set_cookie":["a=1\r\nX-B: 2"]}`: `set_cookie .* character`,

		`{"status":200,"set_cookie":[` + strings.Repeat(`"a=1",`, 100) + `"a=1"]}`: `set_cookie .* 100`,
		`{"status":200,"set_cookie":["` + strings.Repeat("a", 64<<10) + `"]}`:      `set_cookie .* 64 KiB`,
	} {
		status := s.run(execution("parrot", output))
		g.Expect(status.Phase).To(Equal(v1alpha1.ExecutionCompleted))
		g.Expect(status.Logs).To(ConsistOf(And(HaveField("Level", "warn"), HaveField("Message", MatchRegexp(warning)))))
		got := s.invoke("parrot", output)
		g.Expect(got).To(answers(200, ""))
		g.Expect(got.Header.Get("Set-Cookie") + got.Header.Get("X-B")).To(BeEmpty())
	}
	for _, output := range []string{`{"body":"opaque"}`, `{"status":200,"headers":{"a":""},"body_b64":null,"set_cookie":null,"error":null}`} {
		g.Expect(s.run(execution("parrot", output)).Logs).To(BeEmpty(), output)
	}
}

func TestAHandlerSendsSeparateCookies(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(module(t, "parrot", guest.ABIAlga, parrotAlga)))
	const listed = `{"status":200,"set_cookie":["a=1","b=2"]}`
	for output, want := range map[string][]string{
		listed: {"a=1", "b=2"},
		`{"headers":{"set-cookie":"a=1, b=2"},"set_cookie":["a=1","b=2"]}`: {"a=1", "b=2"},
		`{"headers":{"Set-Cookie":"c=3"},"set_cookie":["a=1"]}`:            {"c=3", "a=1"},
		`{"headers":{"set-cookie":"c=3"},"set_cookie":[]}`:                 {"c=3"},
	} {
		g.Expect(s.invoke("parrot", output).Header["Set-Cookie"]).To(Equal(want), output)
	}
	const envelope = `{"status":200,"headers":{"set-cookie":"a=1, b=2"},"body_b64":null,"set_cookie":["a=1","b=2"]`
	g.Expect(s.run(execution("parrot", listed))).To(hasOutput(envelope + "}"))
	g.Expect(s.do("POST", "/v1/execute", `{"context":{"tenant_id":"shop","extension_id":"parrot"},
		"http":{"method":"POST","path":"/","body_b64":"`+base64.StdEncoding.EncodeToString([]byte(listed))+`"}}`)).
		To(answers(200, envelope+`,"error":null}`))
}

func TestAHandlerReadsHeaderBytesThatAreNotUTF8AsLatin1(t *testing.T) {
	s := serve(t, objectsOf(module(t, "hook", guest.ABIAlga, testguest.AlgaEcho)))
	got := s.do("GET", "/invoke/hook", "", "X-A", "caf\xE9", "X-A", "café \uFFFD")
	NewWithT(t).Expect(got.Header.Get("X-Header-X-A")).To(Equal("café, café \uFFFD"))
}

func TestAMistypedExecuteRequestIsExplainedInJSONsTerms(t *testing.T) {
	s := serve(t, objectsOf())
	for body, want := range map[string]string{
		`{"http":{"query":{"n":1}}}`:       ": http.query has a number where a string belongs",
		`{"http":{"headers":[]}}`:          ": http.headers has an array where an object belongs",
		`{"http":{"body_b64":{}}}`:         ": http.body_b64 has an object where a string in base64 belongs",
		`{"context":{"tenant_id":true}}`:   ": context.tenant_id has a boolean where a string belongs",
		`{"limits":{"timeout_ms":"1"}}`:    ": limits.timeout_ms has a string where a number belongs",
		`{"limits":{"timeout_ms":1e9999}}`: ": limits.timeout_ms has the number 1e9999 where",
		`[]`:                               ": it has an array where an object belongs",
	} {
		NewWithT(t).Expect(s.do("POST", "/v1/execute", body)).To(isProblem(400, "InvalidInput", want))
	}
}
