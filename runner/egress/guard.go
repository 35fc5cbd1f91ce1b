package egress

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"net/netip"
	"sync/atomic"
	"time"

	"davit.dev/davit/runner/internal/httpheader"
)

const (
	// A burst of calls to one host finds its connections again in the next burst.
	maxIdleConnections = 1024
	idleTimeout        = 60 * time.Second
	handshakeTimeout   = 10 * time.Second
	// Without pings, calls would keep timing out on an HTTP/2 connection that died silently.
	pingAfter      = 15 * time.Second
	maxHeaderBytes = 64 << 10
	// streamWindowBytes is how much of a body an HTTP/2 server may send ahead of its reader.
	// The connection's window stays large, or bodies that wait would block those being read.
	streamWindowBytes = 128 << 10
	// maxFrameBytes sizes a buffer of each HTTP/2 connection.
	maxFrameBytes = 16 << 10
)

// Options adapts a Guard to its surroundings. The zero value suits production.
type Options struct {
	// Remedy names the place where users allow a host, for the message of a
	// denial. The default is "the egress allowlist".
	Remedy string
	// LookupIP resolves a name. The default is the system's resolver.
	LookupIP func(ctx context.Context, host string) ([]netip.Addr, error)
	// Dial opens a TCP connection to an address that has been checked.
	// The default is a net.Dialer.
	Dial func(ctx context.Context, addr netip.AddrPort) (net.Conn, error)
	// TLS configures HTTPS. The default trusts the system's roots.
	TLS *tls.Config
	// Transport lets a test stand in for the network. It answers the requests to
	// allowed hosts; the Guard then resolves, checks and dials no address.
	Transport http.RoundTripper
}

// Guard is an http.RoundTripper that reaches only what its Policy allows.
// It dials the very address that it checked, so a name that changes its answer
// gains nothing, and it uses no proxy. It is safe for concurrent use.
type Guard struct {
	options Options
	current atomic.Pointer[gate]
}

// gate is one Policy with the connections that were opened under it.
type gate struct {
	Options
	policy    Policy
	transport *http.Transport
}

// NewGuard returns a Guard that enforces policy.
func NewGuard(policy Policy, options Options) *Guard {
	options.Remedy = cmp.Or(options.Remedy, "the egress allowlist")
	if options.LookupIP == nil {
		options.LookupIP = systemLookup
	}
	if options.Dial == nil {
		options.Dial = systemDial
	}
	guard := &Guard{options: options}
	guard.current.Store(newGate(policy, options))
	return guard
}

func newGate(policy Policy, options Options) *gate {
	g := &gate{Options: options, policy: policy}
	g.transport = &http.Transport{
		DialContext:         g.dial,
		TLSClientConfig:     options.TLS.Clone(),
		TLSHandshakeTimeout: handshakeTimeout,
		ForceAttemptHTTP2:   true,
		HTTP2: &http.HTTP2Config{
			SendPingTimeout: pingAfter, MaxReceiveBufferPerStream: streamWindowBytes, MaxReadFrameSize: maxFrameBytes,
		},
		MaxIdleConns:           maxIdleConnections,
		MaxIdleConnsPerHost:    maxIdleConnections,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
	}
	return g
}

// RoundTrip sends request, or fails with a *[DeniedError]. An http.Client calls
// it for each hop of a redirect, so each hop is checked.
func (g *Guard) RoundTrip(request *http.Request) (*http.Response, error) {
	current := g.current.Load()
	if host := request.URL.Hostname(); !current.policy.allowsHost(host) {
		if request.Body != nil {
			_ = request.Body.Close()
		}
		return nil, &DeniedError{Host: host, remedy: current.Remedy}
	}
	if g.options.Transport != nil {
		return g.options.Transport.RoundTrip(request)
	}
	return current.transport.RoundTrip(httpheader.Respell(request))
}

// SetPolicy replaces the Policy. Requests under way finish; no later request
// uses a connection that was opened under a different Policy.
func (g *Guard) SetPolicy(policy Policy) {
	if !g.current.Load().policy.equal(policy) {
		g.current.Swap(newGate(policy, g.options)).transport.CloseIdleConnections()
	}
}

// Close closes the idle connections.
func (g *Guard) Close() {
	g.current.Load().transport.CloseIdleConnections()
}
