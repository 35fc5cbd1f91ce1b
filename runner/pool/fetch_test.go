package pool_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
	"davit.dev/davit/runner/pool"
)

// oddUpstream is one request and the way that a server answers it.
type oddUpstream struct {
	name   string
	answer http.HandlerFunc
	// The request. It is a GET for JSON unless these say otherwise.
	method   string
	headers  map[string]string
	bodyType endpoint.BodyType
	// show is the response header that is compared, besides the status and the body.
	show string
	// only names the one version of HTTP in which such an answer exists.
	only int

	// fails is a part of Davit's error, where it has one.
	fails string
	// differs says why Davit does not do what Node does, and outcome what it does unless it fails.
	differs, outcome string
	// nodeNeedsHTTP1 says why Node's outcome over HTTP/1.1 is the reference for HTTP/2 too.
	nodeNeedsHTTP1 string
}

// call is what both clients are told.
type call struct {
	URL      string            `json:"url"`
	Method   string            `json:"method"`
	Headers  map[string]string `json:"headers"`
	Body     string            `json:"body,omitempty"`
	BodyType endpoint.BodyType `json:"bodyType"`
	Show     string            `json:"show"`
}

const describe = `const describe = (status, body, header, cookies) =>
  [status, JSON.stringify(body instanceof Uint8Array ? [...body] : body), header, ...cookies].filter(Boolean).join(" | ");`

const davitClient = `import endpoint from "mechanics:endpoint";` + describe + `
export default async (call) => {
  const {status, body, headers} = await endpoint("up", {body: call.body});
  return describe(status, body, headers[call.show], call.show == "set-cookie" ? headers.getSetCookie() : []);
}`

// Node bundles undici without exporting it, so its Agent is taken from the default dispatcher.
const nodeClient = describe + `
import {json} from "node:stream/consumers";
import {createSecureContext} from "node:tls";
import {setTimeout} from "node:timers/promises";
await fetch("data:,");
const Agent = globalThis[Symbol.for("undici.globalDispatcher.1")].constructor;
const secureContext = createSecureContext({ca: process.env.CERTIFICATE});
async function ask({url, method, headers, body, bodyType, show}) {
  const reply = await fetch(url, {method, headers, body, dispatcher: new Agent({allowH2: true, connect: {secureContext, timeout: 0}})});
  const bytes = new Uint8Array(await reply.arrayBuffer()), read = new Response(bytes);
  const value = bytes.length == 0 ? null : bodyType == "bytes" ? bytes : await (bodyType == "utf8" ? read.text() : read.json());
  return describe(reply.status, value, reply.headers.get(show), show == "set-cookie" ? reply.headers.getSetCookie() : []);
}
const calls = Object.entries(await json(process.stdin)), deadline = setTimeout(60_000, "hangs");
const outcomes = await Promise.all(calls.map(async ([name, call]) => [name, await Promise.race([ask(call).catch(() => "fails"), deadline])]));
process.stdout.write(JSON.stringify(Object.fromEntries(outcomes)), () => process.exit());`

func TestEndpointsAgreeWithNodesFetch(t *testing.T) {
	table := oddUpstreams()
	// byNode keeps a case's outcome over HTTP/1.1 unless Node is asked again.
	byNode := map[string]string{}
	for _, version := range []int{1, 2} {
		server := serveTable(t, table, version)
		calls, forNode := map[string]call{}, map[string]call{}
		for i, c := range table {
			if c.existsIn(version) {
				calls[c.name] = c.call(fmt.Sprintf("%s/case/%d", server.URL, i))
				if version == 1 || c.nodeNeedsHTTP1 == "" {
					forNode[c.name] = calls[c.name]
				}
			}
		}
		maps.Copy(byNode, askNode(t, server, forNode))
		p := newPool(t, pool.Config{Transport: guardFor(t, server), RunTimeout: time.Minute, Limits: pool.Limits{MaxExecutionTime: time.Minute}})
		for _, c := range table {
			if c.existsIn(version) {
				t.Run(fmt.Sprintf("HTTP%d/%s", version, c.name), func(t *testing.T) {
					c.compare(t, askDavit(t, p, calls[c.name], c.fails), byNode[c.name])
				})
			}
		}
	}
}

func (c oddUpstream) existsIn(version int) bool { return c.only == 0 || c.only == version }

func (c oddUpstream) call(url string) call {
	made := call{URL: url, Method: cmp.Or(c.method, "GET"), Headers: map[string]string{}, BodyType: cmp.Or(c.bodyType, "json"), Show: cmp.Or(c.show, "x-seen")}
	if strings.HasPrefix(made.Method, "P") {
		made.Body, made.Headers["content-type"], made.Headers["content-language"] = "sent", "text/plain; charset=utf-8", "en"
	}
	maps.Copy(made.Headers, c.headers)
	return made
}

func (c oddUpstream) compare(t *testing.T, davit, node string) {
	switch want := cmp.Or(c.outcome, "fails"); {
	case c.differs == "" && davit != node:
		t.Errorf("\nDavit: %.300s\nNode:  %.300s", davit, node)
	case c.differs != "" && davit != want:
		t.Errorf("\nDavit: %.300s\nwant:  %.300s, as %s", davit, want, c.differs)
	case c.differs != "" && davit == node:
		t.Errorf("Node gives %.300s too, so drop the exception that %s", node, c.differs)
	}
}

// serveTable starts a server that speaks one version of HTTP, with a twin at another origin.
func serveTable(t *testing.T, table []oddUpstream, version int) *httptest.Server {
	var twin *httptest.Server
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor != version {
			t.Errorf("%s spoke %s", r.UserAgent(), r.Proto)
		}
		index, err := strconv.Atoi(strings.TrimPrefix(r.RequestURI, "/case/"))
		if err != nil {
			echo(w, r)
			return
		}
		table[index].answer(w, r.WithContext(context.WithValue(r.Context(), twinKey{}, twin.URL)))
	})
	launch := func() *httptest.Server {
		server := httptest.NewUnstartedServer(handler)
		server.EnableHTTP2, server.Config.ErrorLog = version == 2, log.New(io.Discard, "", 0)
		server.StartTLS()
		t.Cleanup(server.Close)
		return server
	}
	twin = launch()
	return launch()
}

type twinKey struct{}

func guardFor(t *testing.T, server *httptest.Server) *egress.Guard {
	policy, err := egress.NewPolicy([]string{"127.0.0.1"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	guard := egress.NewGuard(policy, egress.Options{TLS: server.Client().Transport.(*http.Transport).TLSClientConfig})
	t.Cleanup(guard.Close)
	return guard
}

func askNode(t *testing.T, server *httptest.Server, calls map[string]call) (outcomes map[string]string) {
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	input, _ := json.Marshal(calls)
	var complaints bytes.Buffer
	node := exec.CommandContext(t.Context(), "node", "--no-warnings", "--input-type=module", "--eval", nodeClient)
	node.Env = append(os.Environ(), "CERTIFICATE="+string(certificate), "NODE_USE_ENV_PROXY=")
	node.Stdin, node.Stderr = bytes.NewReader(input), &complaints
	output, err := node.Output()
	if err != nil || json.Unmarshal(output, &outcomes) != nil || len(outcomes) != len(calls) {
		t.Fatalf("node gave %d of %d outcomes: %v\n%s", len(outcomes), len(calls), err, &complaints)
	}
	return outcomes
}

func askDavit(t *testing.T, p *pool.Pool, c call, fails string) (outcome string) {
	config, err := endpoint.NewConfig(map[string]endpoint.Endpoint{"up": {
		Method: c.Method, URLTemplate: c.URL, Headers: c.Headers, ExposedResponseHeaders: []string{c.Show},
		RequestBodyType: endpoint.BodyUTF8, ResponseBodyType: c.BodyType, AllowNon2xxStatus: true,
	}})
	if err != nil {
		t.Fatal(err)
	}
	arg, _ := json.Marshal(c)
	output, err := p.Run(t.Context(), pool.Job{ModuleSource: davitClient, Arg: arg, Config: config})
	if (err != nil) != (fails != "") || err != nil && !strings.Contains(err.Error(), fails) {
		t.Errorf("Davit's error is %v, want %q", err, fails)
	}
	if err != nil {
		return "fails"
	}
	if err := json.Unmarshal(output, &outcome); err != nil {
		t.Fatal(err)
	}
	return outcome
}
