package alga

import (
	"bytes"
	"encoding/json"
	"math"
	"net/http"

	"golang.org/x/net/http/httpguts"

	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/plainjson"
	"davit.dev/davit/internal/strictjson"
)

// Bounds on the headers of a guest's response.
const (
	maxHeaders     = 100
	maxHeaderBytes = 64 << 10
)

// Response is a guest's answer. A nil Body is absent.
type Response struct {
	Status  int               `json:"status"`
	Headers map[string]string `json:"headers"`
	Body    []byte            `json:"body_b64"`
	// Cookies, if any, are the values of the header set-cookie one by one.
	Cookies []string `json:"set_cookie,omitempty"`
	// Warnings are for the call's log. They name what the guest wrote in vain.
	Warnings []string `json:"-"`
}

// ParseResponse interprets what a handler wrote. Anything but a JSON object with
// status, headers or body_b64 is an opaque payload. The result is safe to send.
func ParseResponse(output []byte) (Response, *guest.Error) {
	var members envelope
	unknown, err := strictjson.UnmarshalKnown(output, &members)
	if err != nil || members.isEmpty() {
		return Response{Status: http.StatusOK, Headers: map[string]string{}, Body: output}, nil
	}

	var response Response
	status := float64(http.StatusOK) // some guests write every number with a point
	var headers map[string]json.RawMessage
	switch {
	case !decode(members.Status, &status) || status < 200 || status > 599 || status != math.Trunc(status):
		return Response{}, invalid("status must be a whole number from 200 to 599")
	case len(members.Headers) > maxHeaderBytes:
		return Response{}, invalid("headers are larger than %d KiB", maxHeaderBytes>>10)
	case !decode(members.Headers, &headers):
		return Response{}, invalid("headers must be an object of strings")
	case len(headers) > maxHeaders:
		return Response{}, invalid("headers number more than %d", maxHeaders)
	case !decode(members.Body, &response.Body) || bytes.HasPrefix(members.Body, []byte("[")):
		return Response{}, invalid("body_b64 must be padded base64 or null")
	}
	response.Status, response.Headers = int(status), make(map[string]string, len(headers))
	var emptied []string
	for name, member := range headers {
		if !bytes.HasPrefix(member, []byte(`"`)) {
			emptied = append(emptied, name)
		}
		var value string
		_ = json.Unmarshal(member, &value) // as in Alga's runner, what is no string is sent empty
		response.Headers[name] = value
		if !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(value) {
			return Response{}, invalid("header %.64q has a character that HTTP does not allow", name)
		}
	}
	response.Headers = endToEnd(response.Headers, "content-length")
	if members.Error != nil && string(members.Error) != "null" {
		unknown = append(unknown, "error")
	}
	if unknown != nil {
		response.Warnings = append(response.Warnings, "the member "+clip.Names(unknown)+" of the handler's response is ignored; "+
			"put the body in body_b64, as base64, and the rest in status, headers and set_cookie")
	}
	if emptied != nil {
		response.Warnings = append(response.Warnings, "the header "+clip.Names(emptied)+" of the handler's response is sent empty; "+
			"make its value a string, and list several cookies in set_cookie")
	}
	if warning := response.setCookies(members.Cookies); warning != "" {
		response.Warnings = append(response.Warnings, warning)
	}
	return response, nil
}

// Encode returns the response as JSON.
func (r Response) Encode() []byte { return plainjson.Marshal(r) }

// envelope keeps members raw, so that a mistyped one is an error and not a
// reason to treat the whole output as opaque.
type envelope struct {
	Status  json.RawMessage `json:"status"`
	Headers json.RawMessage `json:"headers"`
	Body    json.RawMessage `json:"body_b64"`
	Cookies json.RawMessage `json:"set_cookie"`
	// Error is null in an answer of /v1/execute that a guest passes on, and then nothing is lost.
	Error json.RawMessage `json:"error"`
}

func (e envelope) isEmpty() bool { return e.Status == nil && e.Headers == nil && e.Body == nil }

func decode(member json.RawMessage, into any) bool {
	return member == nil || json.Unmarshal(member, into) == nil
}

func invalid(format string, args ...any) *guest.Error {
	return guest.Errorf(guest.InvalidOutput, "the handler's response is invalid: "+format, args...)
}
