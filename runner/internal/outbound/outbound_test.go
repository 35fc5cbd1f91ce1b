package outbound

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
)

type fields = map[string]string

// upstream is a real server behind a real guard. Every name below allowed.test leads to it.
type upstream struct {
	*testing.T
	ctx     context.Context
	options Options

	mu    sync.Mutex
	seen  []received
	dials int
}

type received struct {
	*http.Request
	body string
}

func newUpstream(t *testing.T, handler http.HandlerFunc) *upstream {
	u := &upstream{T: t, ctx: t.Context(), options: Options{ForJobs: true}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		u.mu.Lock()
		u.seen = append(u.seen, received{r, string(body)})
		u.mu.Unlock()
		handler(w, r)
	}))
	t.Cleanup(server.Close)
	policy, err := egress.NewPolicy([]string{"allowed.test"}, []string{"127.0.0.1/32"})
	if err != nil {
		t.Fatal(err)
	}
	u.options.Transport = egress.NewGuard(policy, egress.Options{
		LookupIP: func(context.Context, string) ([]netip.Addr, error) {
			return []netip.Addr{netip.MustParseAddr("127.0.0.1")}, nil
		},
		Dial: func(context.Context, netip.AddrPort) (net.Conn, error) {
			u.mu.Lock()
			defer u.mu.Unlock()
			u.dials++
			return net.Dial("tcp", server.Listener.Addr().String())
		},
	})
	return u
}

func answer(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) }
}

// call invokes an endpoint whose JSON is settings, on top of POST http://allowed.test/.
func (u *upstream) call(settings string, request guest.Request, hidden ...endpoint.SecretHeader) guest.Reply {
	u.Helper()
	merged := map[string]any{"method": "post", "url_template": "http://allowed.test/"}
	if err := json.Unmarshal([]byte("{"+settings+"}"), &merged); err != nil {
		u.Fatal(err)
	}
	data, _ := json.Marshal(merged)
	var spec endpoint.Endpoint
	if err := json.Unmarshal(data, &spec); err != nil {
		u.Fatal(err)
	}
	spec.SecretHeaders = hidden
	config, err := endpoint.Config{}.WithEndpoint("api", spec)
	if err != nil {
		u.Fatal(err)
	}
	request.Endpoint = "api"
	return New(u.options).Function(config).NewCall().Do(u.ctx, request)
}

func (u *upstream) do(request guest.Request) guest.Reply {
	return New(u.options).Function(endpoint.Config{}).NewCall().Do(u.ctx, request)
}

// released does what the pool does once a worker has taken a reply.
func released(reply guest.Reply) guest.Reply {
	if reply.Release != nil {
		reply.Release()
	}
	return reply
}

func (u *upstream) requests() []received {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.seen
}

func (u *upstream) last() received {
	u.Helper()
	seen := u.requests()
	if len(seen) == 0 {
		u.Fatal("the upstream got no request")
	}
	return seen[len(seen)-1]
}

func wantEqual(t *testing.T, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %.300v, want %.300v", fmt.Sprint(got), fmt.Sprint(want))
	}
}

func wantBody(t *testing.T, reply guest.Reply, want string) {
	t.Helper()
	if reply.Err != nil || string(reply.Body.Data) != want {
		t.Errorf("got %.200q, %v; want %.200q", reply.Body.Data, reply.Err, want)
	}
}

func wantError(t *testing.T, reply guest.Reply, part string) {
	t.Helper()
	reason := guest.GuestError
	if strings.HasPrefix(part, "egress denied") {
		reason = guest.EgressDenied
	}
	if reply.Err == nil || reply.Err.Reason != reason || !strings.Contains(reply.Err.Message, part) {
		t.Errorf("got %#v, want %s with %q", reply.Err, reason, part)
	}
}

func TestUnknownRequestsAreRefused(t *testing.T) {
	u := newUpstream(t, answer(""))
	wantError(t, u.do(guest.Request{Endpoint: "other"}), "Endpoint not found")
	wantError(t, u.do(guest.Request{Kind: 9}), "unknown kind")
}
