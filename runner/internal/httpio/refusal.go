// Package httpio reads a runner's requests and writes its answers, within bounds
// on the connections and the memory that callers can hold.
package httpio

import (
	"fmt"
	"net/http"

	"davit.dev/davit/internal/sandbox/plainjson"
)

// RequestIDHeader carries a caller's id for its request, and the id under which a failure was logged.
const RequestIDHeader = "X-Request-Id"

// Refusal is why a request gets no normal answer. Each API words it in its own format.
type Refusal struct {
	Status int
	// Reason is the cause in one word, for programs.
	Reason  string
	Message string
}

func (r *Refusal) Error() string { return r.Message }

// Refuse returns a Refusal with a formatted message.
func Refuse(status int, reason, format string, args ...any) *Refusal {
	return &Refusal{Status: status, Reason: reason, Message: fmt.Sprintf(format, args...)}
}

// BadRequest refuses a request that is malformed.
func BadRequest(format string, args ...any) *Refusal {
	return Refuse(http.StatusBadRequest, "InvalidInput", format, args...)
}

// NotFound refuses a request for something that does not exist.
func NotFound(format string, args ...any) *Refusal {
	return Refuse(http.StatusNotFound, "NotFound", format, args...)
}

// Unavailable refuses a request that needs the API server while it does not answer.
func Unavailable(format string, args ...any) *Refusal {
	return Refuse(http.StatusServiceUnavailable, "Unavailable", format, args...)
}

// WrongMethod refuses a method, and sets the header that lists the right ones.
func WrongMethod(w http.ResponseWriter, r *http.Request, allowed string) *Refusal {
	w.Header().Set("Allow", allowed)
	return Refuse(http.StatusMethodNotAllowed, "MethodNotAllowed", "method %.32s is not allowed here; use %s", r.Method, allowed)
}

// Send answers with the Refusal's status and the headers that go with it.
func (r *Refusal) Send(w http.ResponseWriter, contentType string, body any) {
	switch r.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "1")
	}
	if r.Reason == unsupportedEncoding {
		w.Header().Set("Accept-Encoding", "gzip, deflate")
	}
	w.Header().Set("Content-Type", contentType)
	write(w, r.Status, plainjson.Marshal(body))
}
