package js_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
)

const importEndpoint = `import endpoint from "mechanics:endpoint"; `

func answering(reply guest.Reply) *host {
	return &host{answer: func(guest.Request) guest.Reply { return reply }}
}

func TestRequests(t *testing.T) {
	body := func(kind guest.BodyType, data string) guest.Request {
		return guest.Request{Body: guest.Body{Type: kind, Data: []byte(data)}}
	}
	for options, want := range map[string]guest.Request{
		`undefined`:                        {},
		`null`:                             {},
		`{body: undefined, queries: null}`: {},
		`{urlParams: {id: "1", no: undefined}, queries: {q: ""}, headers: {A: "1", a: "2"}}`: {
			URLParams: map[string]string{"id": "1"}, Queries: map[string]string{"q": ""}, Headers: map[string]string{"A": "1", "a": "2"},
		},
		`{body: null}`:                       body(guest.BodyJSON, `null`),
		`{body: 1}`:                          body(guest.BodyJSON, `1`),
		`{body: {b: [1], a: "é"}}`:           body(guest.BodyJSON, `{"b":[1],"a":"é"}`),
		`{body: 'a"é'}`:                      body(guest.BodyText, `a"é`),
		`{body: new Date(0)}`:                body(guest.BodyText, `1970-01-01T00:00:00.000Z`),
		`{body: bytes.subarray(1)}`:          body(guest.BodyBytes, "bc"),
		`{body: bytes.buffer}`:               body(guest.BodyBytes, "abc"),
		`{body: new DataView(bytes.buffer)}`: body(guest.BodyBytes, "abc"),
	} {
		t.Run(options, func(t *testing.T) {
			h := &host{}
			example{host: h, output: `null`, source: importEndpoint + `const bytes = Uint8Array.of(97, 98, 99)
				export default () => { endpoint("crm", ` + options + `); bytes.fill(0) }`}.check(t)
			want.Endpoint = "crm"
			if diff := cmp.Diff([]guest.Request{want}, h.requests); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestUnknownOptionIsLoggedAndIgnored(t *testing.T) {
	h := &host{}
	example{host: h, output: `1`, source: importEndpoint +
		returning(`(await endpoint("crm", {query: {q: "a"}, urlParams: {}, queries: {}, headers: {}, body: 1})).body`)}.check(t)
	want := []string{`endpoint "crm" ignores the unknown option "query"; use urlParams, queries, headers or body`}
	if diff := cmp.Diff(want, h.logs); diff != "" {
		t.Error(diff)
	}
}

func TestBadArgumentsReject(t *testing.T) {
	for arguments, message := range map[string]string{
		``:                                  "endpoint name must be a string",
		`"a", 1`:                            "endpoint options must be an object",
		`"a", "b"`:                          "endpoint options must be an object",
		`"a", []`:                           "endpoint options must be an object",
		`"a", {queries: "b"}`:               "options.queries must be an object",
		`"a", {urlParams: {id: 1}}`:         `urlParams["id"] must be a string`,
		`"a", {headers: {x: null}}`:         `headers["x"] must be a string`,
		`"a", {body: 1n}`:                   "BigInt",
		`"a", {body() {}}`:                  "must be JSON data",
		`"a", {get body() { throw "own" }}`: "own",
	} {
		t.Run(arguments, func(t *testing.T) {
			h := &host{}
			example{
				host: h, source: importEndpoint + `export default () => { endpoint(` + arguments + `) }`,
				reason: guest.GuestError, message: message,
			}.check(t)
			example{host: h, source: importEndpoint + `export default () => endpoint(` + arguments + `).catch(() => 1)`, output: `1`}.check(t)
			if len(h.requests) > 0 {
				t.Errorf("sent %v", h.requests)
			}
		})
	}
}

func TestResponses(t *testing.T) {
	const module = importEndpoint + `export default async () => `
	checkAll(t, map[string]example{
		"shape": {
			source: module + `endpoint("a")`, host: answering(guest.Reply{Status: 404, Headers: map[string]string{"b": "2", "a": "1"}}),
			output: `{"body":null,"headers":{"a":"1","b":"2"},"status":404,"ok":false}`,
		},
		"JSON":  {source: module + `endpoint("a", {body: [1]})`, output: `{"body":[1],"headers":{},"status":200,"ok":true}`},
		"text":  {source: module + `(await endpoint("a", {body: "[é]"})).body`, output: `"[é]"`},
		"bytes": {source: module + `(await endpoint("a", {body: Int8Array.of(-1)})).body.join()`, output: `"255"`},
		"out of order": {
			source: module + `(await Promise.all([1, 2, 3].map((body) => endpoint("a", {body})))).map((r) => r.body)`, output: `[1,2,3]`,
		},
		"at the top level": {source: importEndpoint + `const {body} = await endpoint("a", {body: 1}); export default () => body`, output: `1`},
		"malformed": {
			source: module + `endpoint("a")`, host: answering(guest.Reply{Body: guest.Body{Type: guest.BodyJSON, Data: []byte("{")}}),
			reason: guest.GuestError, message: "invalid endpoint response body",
		},
	})
}

func TestFailedRequests(t *testing.T) {
	denied := func() *host { return answering(guest.Reply{Err: guest.Errorf(guest.EgressDenied, "not allowed")}) }
	const module = importEndpoint + "export default async () => {\n"
	checkAll(t, map[string]example{
		"uncaught":  {source: module + `await endpoint("a") }`, host: denied(), reason: guest.EgressDenied, message: "not allowed\n    at main.js:2:7"},
		"unawaited": {source: module + `endpoint("a") }`, host: denied(), reason: guest.EgressDenied, message: "Unhandled promise rejection"},
		"rethrown":  {source: module + `try { await endpoint("a") } catch (e) { throw e } }`, host: denied(), reason: guest.EgressDenied},
		"replaced":  {source: module + `try { await endpoint("a") } catch (e) { throw new Error(e.message) } }`, host: denied(), reason: guest.GuestError},
		"caught": {
			source: module + `try { await endpoint("a") } catch (e) { return [e instanceof Error, e.message] } }`,
			host:   denied(), output: `[true,"not allowed"]`,
		},
		"with an answer": {
			source: module + `try { await endpoint("a") } catch (e) { return [e.status, e.body, e.headers, e.headers.getSetCookie()] } }`,
			host: answering(guest.Reply{
				Err: guest.Errorf(guest.GuestError, "HTTP status 422"), Status: 422, Body: guest.Body{Type: guest.BodyJSON, Data: []byte("[1]")},
				Headers: map[string]string{"set-cookie": "a, b"}, Cookies: []string{"a", "b"},
			}),
			output: `[422,[1],{"set-cookie":"a, b"},["a","b"]]`,
		},
		"without an answer": {source: module + `try { await endpoint("a") } catch (e) { return "status" in e } }`, host: denied(), output: `false`},
		"flood":             {source: module + `for (;;) try { endpoint("a").catch(() => {}) } catch {} }`, reason: guest.GuestError, message: "too many outbound"},
		"call is over": {
			source: module + `try { await endpoint("a") } catch {} }`, reason: guest.Timeout,
			host: &host{onAwait: func() error { return guest.DefaultLimits().TimedOut() }},
		},
	})
}

func TestUnawaitedRequestsAreDrained(t *testing.T) {
	const chain = importEndpoint + `export default () => { endpoint("a").then(() => endpoint("b")); `
	for name, e := range map[string]example{
		"return": {source: chain + `return 1 }`, output: `1`},
		"throw":  {source: chain + `throw "no" }`, reason: guest.GuestError, message: "no"},
	} {
		t.Run(name, func(t *testing.T) {
			e.host = &host{}
			e.check(t)
			if len(e.host.requests) != 2 || len(e.host.waiting) != 0 {
				t.Errorf("sent %v, and left %v waiting", e.host.requests, e.host.waiting)
			}
		})
	}
}
