package alga

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"
)

// setCookies takes a handler's set_cookie. Alga's runner ignores that member,
// so a faulty one is left out with a warning and does not fail the call.
func (r *Response) setCookies(member json.RawMessage) (warning string) {
	const ignored = "set_cookie of the handler's response is ignored; "
	var cookies []string
	switch {
	case len(member) > maxHeaderBytes:
		return fmt.Sprintf(ignored+"keep it within %d KiB", maxHeaderBytes>>10)
	case !decode(member, &cookies):
		return ignored + "make it an array of strings"
	case len(cookies) > maxHeaders:
		return fmt.Sprintf(ignored+"set at most %d cookies", maxHeaders)
	case slices.ContainsFunc(cookies, func(cookie string) bool { return !httpguts.ValidHeaderFieldValue(cookie) }):
		return ignored + "remove its line breaks and control characters"
	case len(cookies) == 0:
		return ""
	}
	for _, name := range slices.Sorted(maps.Keys(r.Headers)) {
		if strings.EqualFold(name, "set-cookie") {
			// A reply of http_fetch has the same cookies in both places.
			if r.Headers[name] != strings.Join(cookies, ", ") {
				r.Cookies = append(r.Cookies, r.Headers[name])
			}
			delete(r.Headers, name)
		}
	}
	r.Cookies = append(r.Cookies, cookies...)
	r.Headers["set-cookie"] = strings.Join(r.Cookies, ", ")
	return ""
}
