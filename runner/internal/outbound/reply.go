package outbound

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"davit.dev/davit/internal/charset"
	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/endpoint"
)

// reply makes what the script gets of an answer, whose body failed to arrive
// if unread is set. It is as complete as can be, also when there is an error.
func (r *route) reply(answer response, unread error, hidden secrets) (guest.Reply, error) {
	reply := guest.Reply{Status: answer.status, Headers: map[string]string{}}
	for _, name := range r.spec.ExposedResponseHeaders {
		addHeader(&reply, name, answer.header.Values(name), hidden)
	}
	err := unread
	if err == nil {
		reply.Body, err = r.responseBody(answer, hidden)
	}
	// An error page seldom has the type of a result, and its text will do.
	if answer.status/100 != 2 && reply.Body.Type == guest.BodyText {
		err = nil
	}
	if r.accepts(answer.status) {
		return reply, err
	}
	status := strings.TrimSpace(fmt.Sprintf("HTTP status %d %s", answer.status, http.StatusText(answer.status)))
	if err != nil {
		return reply, fmt.Errorf("%s, and its body is left out: %w", status, err)
	}
	return reply, errors.New(status)
}

// addHeader gives a guest one header of a response, if the response has it.
func addHeader(reply *guest.Reply, name string, values []string, hidden secrets) {
	if len(values) == 0 {
		return
	}
	// A secret may show in the bytes, or only once they are text.
	forGuest := func(value string) string {
		if value = hidden.inText(value); !utf8.ValidString(value) {
			value = hidden.inText(charset.HeaderText(value))
		}
		return value
	}
	name = strings.ToLower(name)
	reply.Headers[name] = forGuest(strings.Join(values, ", "))
	if name == "set-cookie" {
		reply.Cookies = make([]string, len(values))
		for i, value := range values {
			reply.Cookies[i] = forGuest(value)
		}
	}
}

// responseBody returns a body that is not of the endpoint's type as text, with the error.
func (r *route) responseBody(answer response, hidden secrets) (guest.Body, error) {
	if len(answer.body) == 0 {
		return guest.Body{}, nil
	}
	coding := strings.Join(answer.header.Values("Content-Encoding"), ", ")
	if len(hidden) > 0 && coding != "" {
		return guest.Body{}, errors.New("the response has a Content-Encoding that cannot be searched for secrets; " +
			"accept only gzip, deflate or br")
	}
	data, isText := answer.body, r.spec.ResponseBodyType != endpoint.BodyBytes
	var invalid error
	if isText {
		// Read in the wrong charset, a secret would be garbled, but not beyond repair.
		encoded := hidden.inBytes(data)
		data, invalid = charset.Decode(encoded, answer.header.Get("Content-Type"))
		if len(data) > len(encoded) && int64(len(data)) > r.base.limit.bytes {
			return guest.Body{}, r.base.limit.exceeded()
		}
	}
	data = hidden.inBody(data)

	otherType := "bytes"
	switch {
	case len(data) > maxBodyBytes: // redaction can lengthen it
		return guest.Body{}, bodyLimit{bytes: maxBodyBytes}.exceeded()
	case len(data) == 0:
		return guest.Body{}, nil
	case !isText:
		return guest.Body{Type: guest.BodyBytes, Data: data}, nil
	case invalid != nil:
	case r.spec.ResponseBodyType == endpoint.BodyUTF8:
		return guest.Body{Type: guest.BodyText, Data: data}, nil
	case json.Valid(data):
		return guest.Body{Type: guest.BodyJSON, Data: data}, nil
	default:
		invalid, otherType = errors.New("invalid JSON"), "utf8 or bytes"
	}
	if coding != "" {
		invalid = fmt.Errorf("%w, under the unknown Content-Encoding %.32q", invalid, coding)
	}
	return guest.Body{Type: guest.BodyText, Data: data},
		fmt.Errorf("response body is %w; set %s to %s to read it", invalid, r.fields.responseBodyType, otherType)
}
