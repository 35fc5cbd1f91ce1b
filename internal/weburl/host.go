package weburl

import (
	"encoding/hex"
	"net/url"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/net/idna"
)

const (
	// refused is a host that the library fails on, which is the only way for a hook to fail.
	refused = "["
	// hiddenPrefix starts a domain that is written in hex to keep the library from judging it.
	hiddenPrefix = "h"
)

// prepareHost decides what kind of host the library gets. Left to itself, it takes
// "-1" for the address 255.255.255.255 and "[[::1]]" for "[::1]", and refuses "é_.test".
func prepareHost(u *URL, host string) string {
	if strings.HasPrefix(host, "[") {
		if strings.Count(host, "[") > 1 || strings.Count(host, "]") > 1 {
			return refused
		}
		return host
	}
	if !u.IsSpecialScheme() {
		return host
	}
	domain, ok := asciiDomain(host)
	switch {
	case !ok:
		return refused
	case !endsInNumber(domain):
		return hiddenPrefix + hex.EncodeToString([]byte(domain))
	case strings.ContainsAny(domain, "+-"):
		return refused
	}
	return domain
}

// revealDomain undoes prepareHost. The library calls it for domains alone.
func revealDomain(_ *URL, hidden string) string {
	domain, _ := hex.DecodeString(strings.TrimPrefix(hidden, hiddenPrefix)) // prepareHost encoded it
	return string(domain)
}

var idnaProfile = sync.OnceValue(func() *idna.Profile {
	return idna.New(idna.MapForLookup(), idna.BidiRule(), idna.StrictDomainName(false), idna.CheckHyphens(false))
})

func asciiDomain(host string) (string, bool) {
	domain, err := url.PathUnescape(host)
	if err != nil || !utf8.ValidString(domain) {
		return "", false
	}
	if !isASCII(domain) {
		// Tables from before Unicode 15.1 map the capital to "ss", which names another host.
		if domain = strings.ReplaceAll(domain, "ẞ", "ß"); hasFalsePunycode(domain) {
			return "", false
		}
		if domain, err = idnaProfile().ToASCII(domain); err != nil {
			return "", false
		}
	}
	return strings.ToLower(domain), domain != "" && !strings.ContainsFunc(domain, forbiddenInDomain)
}

// hasFalsePunycode finds a label that starts with "xn--" and has nothing more, or
// is not ASCII. Package idna would drop the prefix, and so name another host.
func hasFalsePunycode(domain string) bool {
	for label := range strings.FieldsFuncSeq(domain, func(char rune) bool { return strings.ContainsRune(".。．｡", char) }) {
		mapped, _ := idnaProfile().ToUnicode("a" + label) // with a letter before it, a label is mapped and not decoded
		if code, found := strings.CutPrefix(mapped, "axn--"); found && (code == "" || !isASCII(code)) {
			return true
		}
	}
	return false
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(char rune) bool { return char >= utf8.RuneSelf })
}

func forbiddenInDomain(char rune) bool {
	return char <= ' ' || strings.ContainsRune("#%/:<>?@[\\]^|\x7f", char)
}

// endsInNumber reports whether a lower-case domain must be an IPv4 address.
func endsInNumber(domain string) bool {
	domain = strings.TrimSuffix(domain, ".")
	last := domain[strings.LastIndexByte(domain, '.')+1:]
	if digits, isHex := strings.CutPrefix(last, "0x"); isHex {
		return strings.Trim(digits, "0123456789abcdef") == ""
	}
	return last != "" && strings.Trim(last, "0123456789") == ""
}
