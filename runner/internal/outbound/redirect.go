package outbound

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const maxRedirects = 10

func isRedirect(answer response) bool {
	switch answer.status {
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther, http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		return answer.header.Get("Location") != ""
	}
	return false
}

// redirect returns the hop that follows an answer, by the Fetch Standard's rules. Beyond
// those, a chain that leaves its origin loses every header, even if it comes back.
func (h hop) redirect(answer response, contentType string) (hop, error) {
	locations := answer.header.Values("Location")
	if slices.ContainsFunc(locations, func(other string) bool { return other != locations[0] }) {
		return hop{}, finalf("HTTP status %d came with more than one Location", answer.status)
	}
	target, err := resolve(locations[0], h.url)
	if err != nil {
		return hop{}, finalf("HTTP status %d came with a Location that cannot be followed: %w", answer.status, err)
	}
	next := hop{method: h.method, url: target, header: http.Header{}, body: h.body}
	if origin(target) == origin(h.url) {
		next.header = h.header.Clone()
	} else if len(h.body) > 0 {
		setDefault(next.header, "Content-Type", contentType)
	}
	if turnsIntoGet(h.method, answer.status) {
		next.method, next.body = http.MethodGet, nil
		for _, name := range []string{"Content-Encoding", "Content-Language", "Content-Location", "Content-Type"} {
			next.header.Del(name)
		}
	}
	return next, nil
}

func turnsIntoGet(method string, status int) bool {
	if status == http.StatusSeeOther {
		return method != http.MethodGet && method != http.MethodHead
	}
	return method == http.MethodPost && (status == http.StatusMovedPermanently || status == http.StatusFound)
}

func origin(target *url.URL) string {
	port := target.Port()
	if port == "80" && target.Scheme == "http" || port == "443" && target.Scheme == "https" {
		port = ""
	}
	return target.Scheme + " " + strings.ToLower(target.Hostname()) + " " + port
}
