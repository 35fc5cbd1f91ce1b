// Package egress decides which hosts guests may reach, and holds every request
// and every connection to that decision.
package egress

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/idna"
)

const maxNameBytes = 253

// Policy is an immutable allowlist. The zero Policy denies everything.
type Policy struct {
	names []string
	addrs []netip.Addr
	cidrs []netip.Prefix
}

// NewPolicy returns a Policy that allows hosts: names, each with its
// subdomains, and IP addresses. An allowed host may lead to a non-public
// address only if that address is in cidrs or is itself one of hosts.
// Blank entries are skipped.
func NewPolicy(hosts, cidrs []string) (Policy, error) {
	var policy Policy
	for _, entry := range hosts {
		if entry = strings.TrimSpace(entry); entry == "" {
			continue
		}
		name, addr, err := parseHost(entry)
		switch {
		case err != nil:
			return Policy{}, fmt.Errorf("invalid egress host %q: write a name such as api.example.com, "+
				"which covers its subdomains, or an IP address, with no scheme, port, path or wildcard", entry)
		case addr.IsValid():
			policy.addrs = append(policy.addrs, addr)
		default:
			policy.names = append(policy.names, name)
		}
	}
	for _, entry := range cidrs {
		if entry = strings.TrimSpace(entry); entry == "" {
			continue
		}
		cidr, err := netip.ParsePrefix(entry)
		if err != nil || cidr.Addr().Is4In6() {
			return Policy{}, fmt.Errorf("invalid egress CIDR %q: write a range such as 10.96.0.0/12 or fd00::/8", entry)
		}
		policy.cidrs = append(policy.cidrs, cidr)
	}
	return policy, nil
}

func (p Policy) equal(other Policy) bool {
	return slices.Equal(p.names, other.names) && slices.Equal(p.addrs, other.addrs) && slices.Equal(p.cidrs, other.cidrs)
}

func (p Policy) allowsHost(host string) bool {
	name, addr, err := parseHost(host)
	if err != nil {
		return false
	}
	if addr.IsValid() {
		return slices.Contains(p.addrs, addr)
	}
	return slices.ContainsFunc(p.names, func(allowed string) bool {
		subdomain, found := strings.CutSuffix(name, allowed)
		return found && (subdomain == "" || strings.HasSuffix(subdomain, "."))
	})
}

// allowsAddr says whether an allowed host may lead to addr, which is unmapped.
func (p Policy) allowsAddr(addr netip.Addr) bool {
	return isPublic(addr) || slices.Contains(p.addrs, addr) ||
		slices.ContainsFunc(p.cidrs, func(cidr netip.Prefix) bool { return cidr.Contains(addr) })
}

var errNotAHost = errors.New("neither a host name nor an IP address")

// parseHost returns the one spelling of a host: either a name or an address.
func parseHost(host string) (string, netip.Addr, error) {
	literal := host
	if strings.HasPrefix(host, "[") && strings.HasSuffix(host, "]") {
		literal = host[1 : len(host)-1]
	}
	if addr, err := netip.ParseAddr(literal); err == nil && addr.Zone() == "" {
		return "", addr.Unmap(), nil
	}
	// net/http converts names in just this way before it dials them.
	if strings.ContainsFunc(host, func(r rune) bool { return r >= utf8.RuneSelf }) {
		var err error
		if host, err = idna.Lookup.ToASCII(host); err != nil {
			return "", netip.Addr{}, err
		}
	}
	name := strings.TrimSuffix(strings.ToLower(host), ".")
	if !isName(name) {
		return "", netip.Addr{}, errNotAHost
	}
	return name, netip.Addr{}, nil
}

func isName(name string) bool {
	var last string
	for last = range strings.SplitSeq(name, ".") {
		if last == "" || strings.Trim(last, "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
			return false
		}
	}
	// Some resolvers read 127.1, 2130706433 and 0x7f000001 as addresses.
	digits := "0123456789"
	if rest, isHex := strings.CutPrefix(last, "0x"); isHex {
		last, digits = rest, "0123456789abcdef"
	}
	return len(name) <= maxNameBytes && strings.Trim(last, digits) != ""
}
