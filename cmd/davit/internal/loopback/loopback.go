// Package loopback keeps a server that checks no token to callers on this machine.
package loopback

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

const foreignHost = `{"title":"Forbidden","status":403,"reason":"Forbidden",` +
	`"detail":"the Host header must be localhost or a loopback address"}`

// CheckAddress fails unless only this machine could connect to address.
func CheckAddress(address string) error {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf("--listen must be a host and a port, such as 127.0.0.1:8080, not %q", address)
	}
	if !isLoopback(host) {
		return fmt.Errorf("--listen %s is not a loopback address, and callers are not checked; use one such as 127.0.0.1:8080", address)
	}
	return nil
}

// Only refuses requests for other hosts. A web page whose name is made to
// resolve to loopback could otherwise read what the Functions return.
func Only(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Host == "" || isLoopback((&url.URL{Host: r.Host}).Hostname()) {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(http.StatusForbidden)
		_, _ = io.WriteString(w, foreignHost)
	})
}

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return err == nil && addr.IsLoopback() || strings.EqualFold(host, "localhost")
}
