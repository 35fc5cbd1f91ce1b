package outbound

import (
	"fmt"
	"testing"

	"davit.dev/davit/internal/sandbox/guest"
)

func TestURLSlots(t *testing.T) {
	const settings = `"url_template": "http://allowed.test/{id}/{rev}/{free}",
		"url_param_specs": {"id": {"min_bytes": 1, "max_bytes": 4}, "rev": {"default": "latest"}, "free": {}}`
	u := newUpstream(t, answer(""))
	wantBody(t, u.call(settings, guest.Request{URLParams: fields{"id": "é/ ", "rev": ""}}), "")
	wantEqual(t, u.last().RequestURI, "/%C3%A9%2F%20/latest/")
	for want, params := range map[string]fields{
		`"id" is too short`:         nil,
		`"id" is too long`:          {"id": "ééé"},
		`unknown urlParams key "x"`: {"id": "1", "x": ""},
		`path segment ".."`:         {"id": ".."},
	} {
		wantError(t, u.call(settings, guest.Request{URLParams: params}), want)
	}
	wantEqual(t, len(u.requests()), 1)
}

func TestQueryModes(t *testing.T) {
	const fails = "fails"
	u := newUpstream(t, answer(""))
	for _, c := range []struct{ mode, fallback, missing, empty string }{
		{"required", `null`, fails, fails},
		{"required", `""`, fails, fails},
		{"required", `"d"`, "k=d", "k=d"},
		{"required_allow_empty", `null`, fails, "k="},
		{"required_allow_empty", `""`, "k=", "k="},
		{"required_allow_empty", `"d"`, "k=d", "k="},
		{"optional", `null`, "", ""},
		{"optional", `""`, "", ""},
		{"optional", `"d"`, "k=d", "k=d"},
		{"optional_allow_empty", `null`, "", "k="},
		{"optional_allow_empty", `""`, "k=", "k="},
		{"optional_allow_empty", `"d"`, "k=d", "k="},
	} {
		settings := fmt.Sprintf(`"query_specs": [{"type": "slotted", "key": "k", "slot": "s", "mode": %q, "default": %s}]`, c.mode, c.fallback)
		for i, given := range []fields{nil, {"s": ""}, {"s": "v"}} {
			got := fails
			if u.call(settings, guest.Request{Queries: given}).Err == nil {
				got = u.last().URL.RawQuery
			}
			if want := []string{c.missing, c.empty, "k=v"}[i]; got != want {
				t.Errorf("%s, default %s, given %v: got %q, want %q", c.mode, c.fallback, given, got, want)
			}
		}
	}
}

func TestQueries(t *testing.T) {
	const settings = `"query_specs": [{"type": "slotted", "key": "z z", "slot": "s", "min_bytes": 2, "max_bytes": 5},
		{"type": "const", "key": "a", "value": "1"}]`
	u := newUpstream(t, answer(""))
	wantBody(t, u.call(settings, guest.Request{Queries: fields{"s": " ~*&"}}), "")
	wantEqual(t, u.last().URL.RawQuery, "z+z=+%7E*%26&a=1")
	for want, queries := range map[string]fields{
		"is missing or empty":     nil,
		"is too short":            {"s": "x"},
		"is too long":             {"s": "ééé"},
		`unknown queries key "a"`: {"s": "xx", "a": "2"},
		`unknown queries key ""`:  {"s": "xx", "": "2"},
	} {
		wantError(t, u.call(settings, guest.Request{Queries: queries}), want)
	}
}

func TestHeaderLayers(t *testing.T) {
	const settings = `"headers": {"x-kept": "config", "X-Open": "config", "content-type": "text/x"},
		"overridable_request_headers": ["x-OPEN", "user-agent"]`
	u := newUpstream(t, answer(""))
	sent := func(overrides fields) []string {
		wantBody(t, u.call(settings, guest.Request{Headers: overrides, Body: guest.Body{Type: guest.BodyText}}), "")
		header := u.last().Header
		return []string{header.Get("X-Kept"), fmt.Sprint(header["X-Open"]), header.Get("Content-Type"), header.Get("User-Agent")}
	}
	wantEqual(t, sent(nil), "[config [config] text/x davit]")
	wantEqual(t, sent(fields{"X-open": "guest", "User-Agent": "mine"}), "[config [guest] text/x mine]")
	for want, overrides := range map[string]fields{
		"not allowlisted":      {"x-kept": ""},
		"invalid header name":  {"x open": ""},
		"invalid header value": {"x-open": "a\r\nx-kept: b"},
		"duplicate header":     {"x-open": "", "X-Open": ""},
	} {
		wantError(t, u.call(settings, guest.Request{Headers: overrides}), want)
	}
}

func TestRequestBodies(t *testing.T) {
	u := newUpstream(t, answer(""))
	send := func(settings string, kind guest.BodyType, data string) guest.Reply {
		return u.call(settings, guest.Request{Body: guest.Body{Type: kind, Data: []byte(data)}})
	}
	const utf8, bytes = `"request_body_type": "utf8"`, `"request_body_type": "bytes"`
	for _, c := range []struct {
		settings                string
		kind                    guest.BodyType
		data, sent, contentType string
	}{
		{"", guest.BodyNone, "", "", ""},
		{"", guest.BodyJSON, "null", "null", "application/json"},
		{`"method": "put"`, guest.BodyText, `<"é">`, `"<\"é\">"`, "application/json"},
		{utf8, guest.BodyText, "é", "é", "text/plain; charset=utf-8"},
		{bytes + `, "method": "patch"`, guest.BodyBytes, "\xff", "\xff", "application/octet-stream"},
	} {
		wantBody(t, send(c.settings, c.kind, c.data), "")
		wantEqual(t, []string{u.last().body, u.last().Header.Get("Content-Type")}, []string{c.sent, c.contentType})
	}
	wantError(t, send("", guest.BodyBytes, "1"), "request_body_type")
	wantError(t, send("", guest.BodyJSON, "{"), "request_body_type")
	wantError(t, send(utf8, guest.BodyJSON, "null"), "request_body_type")
	wantError(t, send(bytes, guest.BodyText, "a"), "request_body_type")
	for _, method := range []string{"get", "delete", "head", "options"} {
		wantError(t, send(`"method": "`+method+`"`, guest.BodyJSON, "null"), "does not accept a request body")
	}
}
