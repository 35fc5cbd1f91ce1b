package asc_test

import (
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/testguest"
)

// bodyReader imports no JSON of its own, which a class with @json does not need.
const bodyReader = `
import { Request, Response, fetch, serve } from "davit/alga";
export { alloc, handler } from "davit/alga";
@json class Link { url: string = ""; }
serve((request: Request): Response => {
  if (request.path == "/json") return Response.json(request.json<Link>());
  if (request.path == "/cookies") return Response.text(JSON.stringify(fetch("https://a.test")!.getSetCookie()));
  const response = Response.text(request.path == "/lone" ? "a\ud800b" : request.text());
  response.headers = request.query;
  return response;
});`

// upstream answers every request with one reply.
type upstream guest.Reply

func (upstream) Log(guest.Level, string)            {}
func (upstream) Send(guest.Request) (uint32, error) { return 0, nil }
func (u upstream) Await() (guest.Reply, error)      { return guest.Reply(u), nil }

type algaResponse struct {
	Headers map[string]string
	Body    []byte `json:"body_b64"`
}

func request(t *testing.T, program guest.Program, host guest.Host, http map[string]any) (response algaResponse, err error) {
	t.Helper()
	input, err := json.Marshal(map[string]any{"context": map[string]any{"request_id": nil}, "http": http})
	if err != nil {
		t.Fatal(err)
	}
	output, err := program.Run(t.Context(), input, guest.DefaultLimits(), host)
	if err != nil {
		return response, err
	}
	return response, json.Unmarshal(output, &response)
}

func TestAlgaReadsBodies(t *testing.T) {
	program := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bodyReader))
	for _, test := range []struct {
		path, body string
		cookies    []string
		want       string
	}{
		{"/json", "\uFEFF" + `{"url":"a\/b","urm":"c"}`, nil, `{"url":"a/b"}`},
		{"/json", `{"url":7}`, nil, "JSON at $.url: expected a string, found 7"},
		{"/json", "{\"url\":\"caf\xe9 au lait\"}", nil, "the body is not UTF-8"},
		{"/json", "", nil, "JSON at $: expected an object, found the end of the text"},
		{"/lone", "", nil, "a\uFFFDb"},
		{"/cookies", "", []string{"a=1; Expires=Wed, 21 Oct 2026", "b=2"}, `["a=1; Expires=Wed, 21 Oct 2026","b=2"]`},
		{"/cookies", "", nil, "[]"},
	} {
		response, err := request(t, program, upstream{Status: 200, Cookies: test.cookies}, map[string]any{"path": test.path, "body_b64": []byte(test.body)})
		if string(response.Body) != test.want && (err == nil || !strings.Contains(err.Error(), test.want)) {
			t.Errorf("%s of %q gave %q and %v, want %s", test.path, test.body, response.Body, err, test.want)
		}
	}
}

func TestAlgaKeepsTextAndDecodesItAsNodeDoes(t *testing.T) {
	program, random := load(t, guest.ABIAlga, testguest.AssemblyScript(t, bodyReader)), rand.New(rand.NewPCG(3, 4))
	pieces := strings.Split("a é 語 😀 \uFEFF \x00 \x80 \x8f \x90 \x9f \xa0 \xbf \xc0 \xc2 \xe0 \xed \xef \xf0 \xf4 \xf5", " ")
	bodies := slices.Repeat([][]byte{{}}, 500)
	for i := range bodies {
		for range random.IntN(8) {
			bodies[i] = append(bodies[i], pick(random, pieces...)...)
		}
	}
	encoded, _ := json.Marshal(bodies)
	output, err := exec.CommandContext(t.Context(), "node", "--print",
		`JSON.stringify(JSON.parse(process.argv[1]).map((body) => new TextDecoder().decode(Buffer.from(body, "base64"))))`, string(encoded)).Output()
	if err != nil {
		t.Fatal(err)
	}
	for i, text := range parse(t, string(output)).([]any) {
		query := map[string]string{randomText(random, 9): randomText(random, 9)}
		got, err := request(t, program, upstream{}, map[string]any{"query": query, "body_b64": bodies[i]})
		if diff := cmp.Diff(algaResponse{query, []byte(text.(string))}, got); err != nil || diff != "" {
			t.Fatalf("%q: %v %s", bodies[i], err, diff)
		}
	}
}
