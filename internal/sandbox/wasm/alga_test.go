package wasm

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// bareHandler speaks the ABI by hand. Its input is an act's name, or else a request for http_fetch.
const bareHandler = `
@external("alga", "log_error") declare function logError(text: usize, length: i32): void;
@external("alga", "http_fetch") declare function fetch(request: usize, length: i32, out: usize): i32;
let act = "";
export function alloc(size: i32): usize {
  console.debug("alloc " + size.toString());
  return size == 13 ? 0xfffffff8 : heap.alloc(size);
}
export function dealloc(pointer: usize, size: i32): void {
  if (act == "bad dealloc") unreachable();
  console.debug("dealloc " + size.toString());
  memory.fill(pointer, 0, size);
}
export function handler(request: usize, length: i32, out: usize): i32 {
  act = String.UTF8.decodeUnsafe(request, length);
  if (act.startsWith("{")) return fetch(request, length, out);
  if (act == "code") return -7;
  if (act == "silent") return 0;
  if (act == "wild log") logError(0xffffffff, 2);
  if (act == "wild fetch") return fetch(request, -1, out);
  if (act == "wild out") return fetch(request, length, 0xfffffffc);
  if (act == "log") { store<u8>(request + 1, 0xff); logError(request, length); }
  const size = act == "large" ? 65537 : 2;
  const response = heap.alloc(size);
  store<u16>(response, 0x6b6f);
  store<u32>(out, act == "wild" ? 0xffffffff : <u32>response);
  store<u32>(out, size, 4);
  return 0;
}`

func messages(host *recorder) string {
	var lines []string
	for _, line := range host.logs {
		lines = append(lines, line.Message)
	}
	return strings.Join(lines, "|")
}

func TestAlgaCallOrder(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler))
	for _, test := range []struct{ act, output, logs string }{
		{"plain", "ok", "alloc 5|alloc 8|dealloc 5|dealloc 2|dealloc 8"},
		{"silent", "", "alloc 6|alloc 8|dealloc 6|dealloc 0|dealloc 8"},
		{"log", "ok", "alloc 3|alloc 8|l\uFFFDg|dealloc 3"},
		{"wild log", "ok", "alloc 8|alloc 8|dealloc 8"},
		{"bad dealloc", "ok", "alloc 11|alloc 8|dealloc failed: wasm error: unreachable"},
	} {
		host := &recorder{}
		if output := mustRun(t, program, test.act, host); output != test.output || !strings.HasPrefix(messages(host), test.logs) {
			t.Errorf("%s: output %q and logs %q, want %q and %q", test.act, output, messages(host), test.output, test.logs)
		}
	}
}

func TestADeallocOfAnotherTypeIsNeverCalled(t *testing.T) {
	for _, other := range []signature{{}, {params: types{i32}}, {params: types{i32, i32, i32, i32}}, {types{i32, i32}, types{i32}}} {
		module := sketch{memoryPages: 1, functions: []sketchFunction{
			{"handler", signature{types{i32, i32, i32}, types{i32}}, opZero},
			{"alloc", signature{types{i32}, types{i32}}, opZero},
			{"dealloc", other, opUnreachable},
		}}
		host := &recorder{}
		if mustRun(t, load(t, guest.ABIAlga, module.assemble()), "{}", host); len(host.logs) > 0 {
			t.Errorf("with %s, the logs are %q", other, messages(host))
		}
	}
}

func TestAlgaFailures(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler))
	for input, words := range map[string]string{
		"code":                       "handler error: -7",
		"wild":                       "the handler's response is out of bounds",
		"thirteen long":              "the buffer that alloc returned is out of bounds",
		"wild fetch":                 "the request of http_fetch is out of bounds",
		"wild out":                   "the out pointer of http_fetch is out of bounds",
		`{"url":`:                    "is not JSON of the form",
		`{"url":"u","body_b64":"*"}`: "illegal base64",
		`{}`:                         "has no url",
	} {
		host := &recorder{}
		mustFail(t, program, input, host, guest.GuestError, words)
		if len(host.requests) > 0 {
			t.Errorf("%s sent %v", input, host.requests)
		}
	}
	mustFail(t, program, "large", &recorder{}, guest.OutputTooLarge, "64 KiB")
}

func TestFetch(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler))
	const get = `{"url":"https://api.example/"}`

	host := &recorder{reply: guest.Reply{Status: 404, Headers: map[string]string{"Link": "<next>"}}}
	if got, want := mustRun(t, program, get, host), `{"status":404,"headers":{"link":"<next>"},"body_b64":""}`; got != want {
		t.Errorf("the guest got %s, want %s", got, want)
	}
	mustRun(t, program, `{"url":"u","method":"PUT","headers":{"a":"b"},"body_b64":"AP8="}`, host)
	want := []guest.Request{
		{Kind: guest.KindFetch, Method: "GET", URL: "https://api.example/"},
		{
			Kind: guest.KindFetch, Method: "PUT", URL: "u", Headers: map[string]string{"a": "b"},
			Body: guest.Body{Type: guest.BodyBytes, Data: []byte{0, 255}},
		},
	}
	if diff := cmp.Diff(want, host.requests); diff != "" {
		t.Error(diff)
	}

	host = &recorder{reply: guest.Reply{Err: guest.Errorf(guest.GuestError, "connection reset")}}
	mustFail(t, program, get, host, guest.GuestError, "handler error: 1")
	if !strings.Contains(messages(host), "http_fetch failed: connection reset") {
		t.Errorf("the logs %q lack the cause", messages(host))
	}
	denied := guest.Errorf(guest.EgressDenied, "not allowed")
	mustFail(t, program, get, &recorder{reply: guest.Reply{Err: denied}}, guest.EgressDenied, "not allowed")
	mustFail(t, program, get, &recorder{sendErr: guest.Errorf(guest.GuestError, "too many")}, guest.GuestError, "too many")
	mustFail(t, program, get, &recorder{awaitErr: smallLimits().TimedOut()}, guest.Timeout, "Maximum execution time")
	huge := guest.Reply{Body: guest.Body{Data: make([]byte, 30<<20)}}
	mustFail(t, program, get, &recorder{reply: huge}, guest.MemoryLimit, "32 MiB")
}

func TestCallsInterleaveAtFetch(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bareHandler))
	var inner string
	host := &recorder{reply: guest.Reply{Status: 201}, awaiting: func() {
		inner = mustRun(t, program, `{"url":"inner"}`, &recorder{reply: guest.Reply{Status: 202}})
	}}
	if outer := mustRun(t, program, `{"url":"outer"}`, host); !strings.Contains(outer, "201") || !strings.Contains(inner, "202") {
		t.Errorf("the outer call got %s and the inner %s", outer, inner)
	}
}

func algaRequest(t testing.TB, query map[string]string, body []byte) string {
	t.Helper()
	request, err := json.Marshal(map[string]any{
		"context": map[string]any{"request_id": nil, "tenant_id": "shop", "extension_id": "f", "version_id": nil, "more": []any{1, map[string]string{"}": "]"}}},
		"http": map[string]any{
			"method": "POST", "path": "/a/語", "query": query, "headers": map[string]string{"accept": `"<🙂>\`}, "body_b64": body,
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return string(request)
}

func algaResponse(t *testing.T, output string) (response fetchResponse) {
	t.Helper()
	if err := json.Unmarshal([]byte(output), &response); err != nil {
		t.Fatalf("%v in %s", err, output)
	}
	return response
}

func TestAlgaLibraryServes(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, testguest.AlgaEcho))
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	for _, body := range [][]byte{nil, {}, {255}, {255, 254}, {251, 239, 190}, bytes.Repeat(everyByte, 100)} {
		host := &recorder{}
		response := algaResponse(t, mustRun(t, program, algaRequest(t, map[string]string{"q": "a&b\n\t\x01", `k"\é`: ""}, body), host))
		want := fetchResponse{Status: 200, Body: append([]byte{}, body...), Headers: map[string]string{
			"content-type": "application/octet-stream", "x-method": "POST", "x-path": "/a/語", "x-tenant": "shop",
			"x-query-q": "a&b\n\t\x01", `x-query-k"\é`: "", "x-header-accept": `"<🙂>\`,
		}}
		if diff := cmp.Diff(want, response); diff != "" || messages(host) != "POST /a/語" {
			t.Errorf("logs %q\n%s", messages(host), diff)
		}
	}
}

func TestAlgaLibraryFetches(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, testguest.AlgaFetch))
	request := algaRequest(t, map[string]string{"url": "https://api.example/?a=1&b=2"}, []byte("ping"))
	host := &recorder{reply: guest.Reply{Status: 418, Headers: map[string]string{"etag": `"1"`}, Body: guest.Body{Data: []byte("pong")}}}
	want := fetchResponse{Status: 418, Headers: host.reply.Headers, Body: []byte("pong")}
	if diff := cmp.Diff(want, algaResponse(t, mustRun(t, program, request, host))); diff != "" {
		t.Error(diff)
	}
	if sent := host.requests[0]; sent.URL != "https://api.example/?a=1&b=2" || sent.Method != "POST" || string(sent.Body.Data) != "ping" {
		t.Errorf("sent %+v", sent)
	}
	host.reply = guest.Reply{Err: guest.Errorf(guest.GuestError, "connection reset")}
	if response := algaResponse(t, mustRun(t, program, request, host)); response.Status != 502 {
		t.Errorf("a failed exchange gave %+v", response)
	}
}

func TestGoReactor(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.Go(t, testguest.GoAlga))
	host := &recorder{reply: guest.Reply{Status: 202}}
	request := algaRequest(t, map[string]string{}, nil)
	if response := algaResponse(t, mustRun(t, program, request, host)); string(response.Body) != request || messages(host) != "handling" {
		t.Errorf("got %+v with the logs %q", response, messages(host))
	}
	request = algaRequest(t, map[string]string{"url": "https://api.example/"}, nil)
	if response := algaResponse(t, mustRun(t, program, request, host)); response.Status != 202 {
		t.Errorf("a fetch gave %+v", response)
	}
}

func TestAlgaLibraryJSON(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, `
		import { Request, Response, serve } from "davit/alga";
		export { alloc, handler } from "davit/alga";
		@json class Note { text: string = ""; }
		serve((request: Request): Response => {
			const note = request.json<Note>();
			note.text += request.header("Absent") === null ? request.header("Accept")!.slice(1, 5) : "";
			return Response.json(note, 201);
		});`))
	response := algaResponse(t, mustRun(t, program, algaRequest(t, map[string]string{}, []byte(`{"text":"語"}`)), &recorder{}))
	want := fetchResponse{Status: 201, Headers: map[string]string{"content-type": "application/json"}, Body: []byte(`{"text":"語<🙂>"}`)}
	if diff := cmp.Diff(want, response); diff != "" {
		t.Error(diff)
	}
}
