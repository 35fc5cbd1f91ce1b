package egress

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
)

const publicAddr = "93.184.216.34"

// network answers look-ups from a script, and connects every dial to the test's own server.
type network struct {
	server *httptest.Server
	dead   string

	mu      sync.Mutex
	answers []string // one for each look-up, the last one for ever
	dialled []string
}

func newNetwork(t *testing.T, handler http.HandlerFunc, answers ...string) *network {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return &network{server: server, answers: answers}
}

func (n *network) options() Options {
	return Options{
		Remedy: "the list",
		LookupIP: func(context.Context, string) (addrs []netip.Addr, _ error) {
			n.mu.Lock()
			defer n.mu.Unlock()
			for addr := range strings.FieldsSeq(n.answers[0]) {
				addrs = append(addrs, netip.MustParseAddr(addr))
			}
			n.answers = n.answers[min(1, len(n.answers)-1):]
			return addrs, nil
		},
		Dial: func(_ context.Context, addr netip.AddrPort) (net.Conn, error) {
			n.mu.Lock()
			defer n.mu.Unlock()
			n.dialled = append(n.dialled, addr.String())
			if addr.Addr().String() == n.dead {
				return nil, errors.New("unreachable")
			}
			return net.Dial("tcp", n.server.Listener.Addr().String())
		},
	}
}

func (n *network) wantDials(t *testing.T, want ...string) {
	t.Helper()
	n.mu.Lock()
	defer n.mu.Unlock()
	if !slices.Equal(n.dialled, want) {
		t.Errorf("dialled %q, want %q", n.dialled, want)
	}
}

func empty(http.ResponseWriter, *http.Request) {}

func wantOK(t *testing.T, guard *Guard, url string) {
	t.Helper()
	if err := get(guard, url); err != nil {
		t.Errorf("%s: %v", url, err)
	}
}

func wantDenied(t *testing.T, guard *Guard, url, message string) {
	t.Helper()
	err := get(guard, url)
	denied, ok := errors.AsType[*DeniedError](err)
	if !ok || !errors.Is(err, ErrDenied) || !strings.Contains(denied.Error(), message) {
		t.Errorf("%s: got %v, want a denial with %q", url, err, message)
	}
}

func get(guard *Guard, url string) error {
	response, err := (&http.Client{Transport: guard}).Get(url)
	if err != nil {
		return err
	}
	return response.Body.Close()
}

func TestUnlistedHostsAreNotDialled(t *testing.T) {
	n := newNetwork(t, empty, publicAddr)
	guard := NewGuard(policyOf(t, "good.test"), n.options())
	for _, url := range []string{"http://evil.test", "http://good.test@evil.test", "https://good.test:x@evil.test/good.test"} {
		wantDenied(t, guard, url, `host "evil.test" is not allowlisted; add it to the list`)
	}
	n.wantDials(t)
}

func TestANameThatChangesItsAnswerGainsNothing(t *testing.T) {
	hangUp := func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Connection", "close") }
	n := newNetwork(t, hangUp, publicAddr, "::ffff:10.0.0.1")
	guard := NewGuard(policyOf(t, "good.test"), n.options())
	wantOK(t, guard, "http://good.test")
	wantDenied(t, guard, "http://good.test", "resolves to 10.0.0.1, which is not a public address")
	n.wantDials(t, publicAddr+":80")
}

func TestOnlyAllowedAddressesAreTriedInTurn(t *testing.T) {
	n := newNetwork(t, empty, "10.0.0.1 2606:2800::1 ::1 10.96.0.5")
	n.dead = "2606:2800::1"
	wantOK(t, NewGuard(policyOf(t, "good.test", "10.96.0.0/12"), n.options()), "http://good.test:81")
	n.wantDials(t, "[2606:2800::1]:81", "10.96.0.5:81")
}

func TestEachRedirectIsChecked(t *testing.T) {
	n := newNetwork(t, http.RedirectHandler("http://evil.test", http.StatusFound).ServeHTTP, publicAddr)
	wantDenied(t, NewGuard(policyOf(t, "good.test"), n.options()), "http://good.test", "evil.test")
	n.wantDials(t, publicAddr+":80")
}

func TestNoConnectionOutlivesItsPolicy(t *testing.T) {
	n := newNetwork(t, empty, "10.0.0.1")
	guard := NewGuard(policyOf(t, "good.test", "10.0.0.0/8"), n.options())
	wantOK(t, guard, "http://good.test")
	guard.SetPolicy(policyOf(t, "good.test", "10.0.0.0/8"))
	wantOK(t, guard, "http://good.test")
	guard.SetPolicy(policyOf(t, "good.test"))
	wantDenied(t, guard, "http://good.test", "10.0.0.1")
	guard.SetPolicy(Policy{})
	wantDenied(t, guard, "http://good.test", "not allowlisted")
	n.wantDials(t, "10.0.0.1:80")
}

func TestASecondBurstReusesEveryConnection(t *testing.T) {
	const burst = 200
	var arrived sync.WaitGroup
	n := newNetwork(t, func(http.ResponseWriter, *http.Request) { arrived.Done(); arrived.Wait() }, publicAddr)
	guard := NewGuard(policyOf(t, "good.test"), n.options())
	defer guard.Close()
	for range 2 {
		arrived.Add(burst)
		var calls sync.WaitGroup
		for range burst {
			calls.Go(func() { wantOK(t, guard, "http://good.test") })
		}
		calls.Wait()
	}
	n.wantDials(t, slices.Repeat([]string{publicAddr + ":80"}, burst)...)
}

func TestTLSVerifiesTheNameAndSpeaksHTTP2(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor != 2 {
			t.Errorf("spoke %s", r.Proto)
		}
	}))
	server.EnableHTTP2 = true
	server.StartTLS()
	defer server.Close()
	options := (&network{server: server, answers: []string{publicAddr}}).options()
	options.TLS = server.Client().Transport.(*http.Transport).TLSClientConfig
	guard := NewGuard(policyOf(t, "example.com,other.test"), options)
	wantOK(t, guard, "https://example.com")
	if err := get(guard, "https://other.test"); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("a certificate for another name gave %v", err)
	}
}

func TestAListedLoopbackAddressIsReachedWithTheDefaults(t *testing.T) {
	wantOK(t, NewGuard(policyOf(t, "127.0.0.1"), Options{}), newNetwork(t, empty).server.URL)
}

func TestAStandInGetsOnlyAllowedHosts(t *testing.T) {
	n := newNetwork(t, empty)
	options := n.options()
	options.Transport = http.NewFileTransport(http.Dir(t.TempDir()))
	guard := NewGuard(policyOf(t, "api.example.com"), options)
	wantOK(t, guard, "http://api.example.com/")
	wantDenied(t, guard, "http://example.org/", "example.org")
	n.wantDials(t)
}
