package runner_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
	"davit.dev/davit/runner"
)

func TestInvokeJSONGuests(t *testing.T) {
	g := NewWithT(t)
	tampered := script(t, "tampered", `export default () => "original"`)
	tampered.code = script(t, "other", `export default () => "planted"`).code
	s := serve(t, objectsOf(
		script(t, "echo", echoSource),
		script(t, "throws", `export default () => { throw new Error("boom") }`),
		script(t, "building", echoSource).unbuilt(v1alpha1.FunctionCompiling),
		module(t, "add", guest.ABIHandle, testguest.Add),
		tampered,
	))
	echoed := s.invoke("echo", `{"a": "<é>"}`)
	g.Expect(echoed).To(answers(200, `{"a":"<é>"}`))
	g.Expect(echoed.Header.Get("Content-Type")).To(Equal("application/json"))
	g.Expect(s.invoke("echo", "")).To(answers(200, "null"))
	g.Expect(s.invoke("add", `{"a":1,"b":2}`)).To(answers(200, `{"sum":3}`))

	g.Expect(s.invoke("echo", "{")).To(isProblem(400, "InvalidInput", "JSON"))
	g.Expect(s.invoke("add", "[]")).To(isProblem(400, "InvalidInput", "object"))
	g.Expect(s.invoke("absent", "")).To(isProblem(404, "NotFound", `"absent"`))
	g.Expect(s.invoke("", "")).To(isProblem(404, "NotFound", "does not exist"))
	g.Expect(s.invoke(strings.Repeat("a", 254), "")).To(isProblem(404, "NotFound", "253"))
	g.Expect(s.do("GET", "/invoke/echo", "")).To(isProblem(405, "MethodNotAllowed", "POST"))
	g.Expect(s.invoke("throws", "")).To(isProblem(500, "GuestError", "boom"))
	g.Expect(s.invoke("building", "")).To(isProblem(503, "FunctionNotReady", "not built yet"))
	g.Expect(s.invoke("tampered", "")).To(isProblem(503, "FunctionNotReady", "digest"))
	g.Expect(s.do("POST", "/invoke/echo", strings.Repeat(" ", 10<<20+1), "Expect", "100-continue")).To(isProblem(413, "InputTooLarge", "10 MiB"))
	g.Expect(s.do("GET", "/functions", "")).To(isProblem(404, "NotFound", "no such route"))
	g.Expect(s.do("GET", "/health", "")).To(answers(200, `{"status":"UP"}`))
}

func TestOnlyGuestsLogAndTheirTextStaysText(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(script(t, "echo", echoSource), script(t, "chatty", `export default () => console.error("a\nb")`)))
	before := s.log.String()
	g.Expect(s.invoke("echo", "1")).To(answers(200, "1"))
	g.Expect(s.invoke("chatty", "")).To(answers(200, "null"))
	g.Expect(strings.TrimPrefix(s.log.String(), before)).To(MatchRegexp(
		`^\{"time":"[^"]+","level":"ERROR","msg":"guest","function":"chatty","text":"a\\nb"\}\n$`))
}

func TestInvokeAlgaGuests(t *testing.T) {
	g := NewWithT(t)
	s := serve(t, objectsOf(module(t, "hook", guest.ABIAlga, testguest.AlgaEcho)))
	s.token = "private"
	got := s.do("PATCH", "/invoke/hook/a//b%2Fc?q=x+y", "\x00\xff", "X-Trace", "1", "X-Trace", "2")
	g.Expect(got).To(answers(200, "\x00\xff"))
	for name, want := range map[string]string{
		"X-Method": "PATCH", "X-Path": "/a//b%2Fc", "X-Tenant": "shop", "X-Query-Q": "x y", "X-Header-X-Trace": "1, 2",
		"Content-Type": "application/octet-stream", "X-Header-Authorization": "",
	} {
		g.Expect(got.Header.Get(name)).To(Equal(want), name)
	}
	g.Expect(s.do("GET", "/invoke/hook", "").Header.Get("X-Path")).To(Equal("/"))
}

// rawAlga is a guest that returns 7 if it is named "fails", and otherwise a payload that is no JSON.
const rawAlga = `export function alloc(size: i32): i32 { return heap.alloc(size) as i32 }
	export function handler(request: i32, length: i32, out: i32): i32 {
		const text = String.UTF8.encode("<html>")
		store<i32>(out, changetype<i32>(text)); store<i32>(out + 4, text.byteLength)
		return String.UTF8.decodeUnsafe(request, length).includes("fails") ? 7 : 0
	}`

func TestAlgasWireFormat(t *testing.T) {
	g := NewWithT(t)
	opaque := module(t, "opaque", guest.ABIAlga, rawAlga)
	objects := objectsOf(opaque,
		module(t, "hook", guest.ABIAlga, testguest.AlgaEcho),
		module(t, "fails", guest.ABIAlga, rawAlga),
		module(t, "fetch", guest.ABIAlga, testguest.AlgaFetch))
	objects.Tenant = loopbackOnly
	s := serve(t, objects)
	execute := func(function, context, rest string) reply {
		return s.do("POST", "/v1/execute", `{"context":{"tenant_id":"shop","extension_id":"`+function+`"`+context+`},
			"http":{"method":"GET","path":"/"}`+rest+`}`)
	}
	failsWith := func(status int, prefix string) OmegaMatcher {
		return And(HaveField("Status", 200), WithTransform(reply.object, And(
			HaveKeyWithValue("status", float64(status)), HaveKeyWithValue("error", HavePrefix(prefix)))))
	}

	const page = `{"status":200,"headers":{},"body_b64":"PGh0bWw+","error":null}`
	digest := opaque.Status.Artifact.Digest
	g.Expect(execute("opaque", "", `,"unknown":1`)).To(answers(200, page))
	g.Expect(execute("opaque", `,"content_hash":"`+digest+`"`, "")).To(answers(200, page))
	g.Expect(execute("opaque", `,"content_hash":"`+strings.TrimPrefix(digest, "sha256:")+`"`, "")).To(answers(200, page))
	g.Expect(execute("opaque", "", `,"limits":{"timeout_ms":18446744073709551615,"memory_mb":null}`)).To(answers(200, page))
	g.Expect(s.invoke("opaque", "").Header).NotTo(HaveKey("Content-Type"))
	g.Expect(execute("hook", "", `,"http":{"method":"PUT","path":"/p","body_b64":"aGk=","query":{"a":"b"}}`)).To(answers(200, MatchJSON(
		`{"status":200,"body_b64":"aGk=","error":null,"headers":{
			"content-type":"application/octet-stream","x-method":"PUT","x-path":"/p","x-tenant":"shop","x-query-a":"b"}}`)))

	g.Expect(execute("fails", "", "")).To(answers(200, `{"status":500,"headers":{},"body_b64":null,"error":"execute_failed: handler error: 7"}`))
	g.Expect(execute("absent", "", "")).To(failsWith(502, "bundle_fetch_failed: Function"))
	g.Expect(execute("opaque", `,"content_hash":"abc"`, "")).To(failsWith(502, "bundle_fetch_failed: content_hash"))
	g.Expect(execute("opaque", `,"tenant_id":"other"`, "")).To(failsWith(502, "bundle_fetch_failed: this runner serves"))

	stuck := `,"http":{"method":"GET","path":"/","query":{"url":"` + newUpstream(t, true).URL + `"}}`
	const timedOut = "execute_failed: Maximum execution time exceeded (40ms)"
	g.Expect(execute("fetch", "", stuck+`,"limits":{"timeout_ms":40}`)).To(failsWith(500, timedOut))
	g.Expect(execute("fetch", `,"limits":{"timeout_ms":40}`, stuck+`,"limits":{"timeout_ms":90}`)).To(failsWith(500, timedOut))
	g.Expect(execute("fetch", "", stuck+`,"limits":{"timeout_ms":40.0,"memory_mb":1e2}`)).To(failsWith(500, timedOut))

	for _, wrong := range []string{"-1", "0.5", `"40"`} {
		g.Expect(execute("hook", "", `,"limits":{"timeout_ms":`+wrong+`}`)).To(isProblem(400, "InvalidInput", "timeout_ms"))
	}
	g.Expect(execute("", "", "")).To(isProblem(400, "InvalidInput", "context.extension_id is required"))
	g.Expect(execute("hook", "", `,"http":{"body_b64":"!"}`)).To(isProblem(400, "InvalidInput", "base64"))
	g.Expect(s.do("GET", "/v1/execute", "")).To(isProblem(405, "MethodNotAllowed", "POST"))
}

func BenchmarkInvoke(b *testing.B) {
	g := NewWithT(b)
	alone, err := runner.NewStandalone(runner.StandaloneOptions{Namespace: "shop"})
	g.Expect(err).NotTo(HaveOccurred())
	defer alone.Close()
	g.Expect(alone.Load(objectsOf(script(b, "echo", echoSource)))).To(Succeed())
	b.ReportAllocs()
	b.SetParallelism(16)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		const input = `{"name":"Ada"}`
		body := strings.NewReader(input)
		request := httptest.NewRequest(http.MethodPost, "/invoke/echo", body)
		for pb.Next() {
			body.Reset(input)
			response := httptest.NewRecorder()
			if alone.ServeHTTP(response, request); response.Code != http.StatusOK {
				b.Error(response.Body)
			}
		}
	})
}
