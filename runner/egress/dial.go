package egress

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"time"
)

const dialTimeout = 30 * time.Second

func systemLookup(ctx context.Context, host string) ([]netip.Addr, error) {
	return net.DefaultResolver.LookupNetIP(ctx, "ip", host)
}

func systemDial(ctx context.Context, addr netip.AddrPort) (net.Conn, error) {
	return new(net.Dialer).DialContext(ctx, "tcp", addr.String())
}

// dial resolves a host once, and connects to the first allowed address that answers.
func (g *gate) dial(ctx context.Context, _, hostPort string) (net.Conn, error) {
	host, portText, err := net.SplitHostPort(hostPort)
	if err != nil {
		return nil, err
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return nil, fmt.Errorf("invalid port %q", portText)
	}
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	addrs, err := g.allowedAddrs(ctx, host)
	if err != nil {
		return nil, err
	}
	return race(ctx, alternateFamilies(addrs), func(ctx context.Context, addr netip.Addr) (net.Conn, error) {
		return g.Dial(ctx, netip.AddrPortFrom(addr, uint16(port)))
	})
}

// allowedAddrs returns at least one address of host, or an error.
func (g *gate) allowedAddrs(ctx context.Context, host string) ([]netip.Addr, error) {
	found, err := g.resolve(ctx, host)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("host %q has no address", host)
	}
	var allowed []netip.Addr
	for _, addr := range found {
		if addr = addr.Unmap(); g.policy.allowsAddr(addr) {
			allowed = append(allowed, addr)
		}
	}
	if len(allowed) == 0 {
		return nil, &DeniedError{Host: host, Addr: found[0].Unmap(), remedy: g.Remedy}
	}
	return allowed, nil
}

func (g *gate) resolve(ctx context.Context, host string) ([]netip.Addr, error) {
	if literal, err := netip.ParseAddr(host); err == nil {
		return []netip.Addr{literal}, nil
	}
	return g.LookupIP(ctx, host)
}
