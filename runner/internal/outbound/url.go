package outbound

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strings"

	"davit.dev/davit/internal/weburl"
	"davit.dev/davit/runner/egress"
)

// These bound the time that the parser takes, which before the query grows with the square of the length.
const (
	maxURLBytes         = 1 << 20
	maxBytesBeforeQuery = 8 << 10
)

var errNotHTTP = errors.New("a URL must start with http:// or https:// and name a host")

// resolve reads a URL as Fetch does, against base if there is one. Its errors never hold the URL.
func resolve(text string, base *url.URL) (*url.URL, error) {
	var parsedBase *weburl.URL
	var err error
	if base != nil {
		if parsedBase, err = parse(href(base), nil); err != nil {
			return nil, err
		}
	} else if !strings.Contains(text, ":") {
		return nil, errNotHTTP
	}
	parsed, err := parse(text, parsedBase)
	if err != nil {
		return nil, err
	}
	if parsed.Scheme() != "http" && parsed.Scheme() != "https" {
		return nil, errNotHTTP
	}
	if host := parsed.Hostname(); isIPv4(host) && !namesHost(text, host) && (base == nil || base.Hostname() != host) {
		return nil, fmt.Errorf("%w: the URL spells the address %s in another way; write it as four decimal numbers", egress.ErrDenied, host)
	}
	return forTransport(parsed), nil
}

func parse(text string, base *weburl.URL) (*weburl.URL, error) {
	if head, _, _ := strings.Cut(text, "?"); len(head) > maxBytesBeforeQuery || len(text) > maxURLBytes {
		return nil, fmt.Errorf("a URL may have at most %d KiB before its query, and %d MiB in all; send the data as a body",
			maxBytesBeforeQuery>>10, maxURLBytes>>20)
	}
	return weburl.Parse(text, base)
}

func isIPv4(host string) bool {
	addr, err := netip.ParseAddr(host)
	return err == nil && addr.Is4()
}

// namesHost says whether host stands in text between delimiters. It only keeps
// 127.1 and its like out; the guard checks the address itself in any case.
func namesHost(text, host string) bool {
	for part := range strings.FieldsFuncSeq(text, func(char rune) bool { return char <= ' ' || strings.ContainsRune(`/\:@?#`, char) }) {
		if part == host {
			return true
		}
	}
	return false
}

// forTransport returns a URL of which net/http sends the path and the query byte for byte.
func forTransport(parsed *weburl.URL) *url.URL {
	target := &url.URL{Scheme: parsed.Scheme(), Host: parsed.Host()}
	if parsed.Username() != "" || parsed.Password() != "" {
		target.User = url.UserPassword(unescape(parsed.Username()), unescape(parsed.Password()))
	}
	_, target.RawQuery, target.ForceQuery = strings.Cut(parsed.Href(true), "?")

	path := parsed.Pathname()
	target.Path, target.RawPath = unescape(path), path
	switch {
	case target.EscapedPath() == path:
	case !strings.HasPrefix(path, "//"):
		// net/url would encode a path with | or a lone % anew, and so turn %2F into a slash.
		target.Opaque = path
	default:
		// Such an Opaque would pass for a host, so these two bytes are escaped instead.
		target.RawPath = strings.ReplaceAll(escapeLonePercents(path), "|", "%7C")
	}
	return target
}

// href is the URL that a request goes to, which URL.String is not for an Opaque path.
func href(target *url.URL) string {
	return (&url.URL{Scheme: target.Scheme, User: target.User, Host: target.Host}).String() + target.RequestURI()
}

func unescape(text string) string {
	plain, _ := url.PathUnescape(escapeLonePercents(text)) // nothing is left to fail on
	return plain
}

func escapeLonePercents(text string) string {
	parts := strings.Split(text, "%")
	for i, part := range parts[1:] {
		if len(part) < 2 || strings.Trim(part[:2], "0123456789abcdefABCDEF") != "" {
			parts[i+1] = "25" + part
		}
	}
	return strings.Join(parts, "%")
}
