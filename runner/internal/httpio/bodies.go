package httpio

import (
	"errors"
	"io"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"
)

const (
	// MaxBodyBytes bounds the body of one request.
	MaxBodyBytes = 10 << 20
	// smallBody is the size up to which a body is not counted, so that large
	// bodies cannot crowd out ordinary calls. The pool's queue bounds their sum.
	smallBody = 8 << 10
	// sendTimeout bounds how long a caller that does not read holds a large response.
	sendTimeout = time.Minute
)

var jsonContentType = []string{"application/json"}

// Bodies bounds the bytes of requests and responses that are in flight.
type Bodies struct {
	budget int64
	held   atomic.Int64
}

// NewBodies returns Bodies that refuse large requests while budget bytes are held.
func NewBodies(budget int64) *Bodies { return &Bodies{budget: budget} }

// Read returns the body of r, which the caller must Release. Memory is taken as
// bytes arrive, so announcing a large body reserves nothing.
func (b *Bodies) Read(r *http.Request) ([]byte, *Refusal) {
	if r.ContentLength > MaxBodyBytes {
		return nil, tooLarge()
	}
	// One byte past the limit tells a body that ends there from one that goes on.
	most := MaxBodyBytes + 1
	if r.ContentLength >= 0 {
		most = int(r.ContentLength)
	}
	body := make([]byte, 0, min(most, smallBody))
	for len(body) < most {
		if len(body) == cap(body) {
			var fits bool
			if body, fits = b.grow(body, min(most, 4*cap(body))); !fits {
				return nil, Refuse(http.StatusTooManyRequests, "Overloaded", "too many large bodies are in flight; try again shortly")
			}
		}
		n, err := r.Body.Read(body[len(body):cap(body)])
		body = body[:len(body)+n]
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			b.Release(body)
			return nil, BadRequest("reading the request body: %v", err)
		}
	}
	if len(body) > MaxBodyBytes {
		b.Release(body)
		return nil, tooLarge()
	}
	return body, nil
}

// Release gives back the budget of a body from Read.
func (b *Bodies) Release(body []byte) {
	if cap(body) > smallBody {
		b.held.Add(-int64(cap(body)))
	}
}

// grow trades body for a larger one. It releases body either way.
func (b *Bodies) grow(body []byte, size int) ([]byte, bool) {
	b.Release(body)
	if b.held.Add(int64(size)) > b.budget {
		b.held.Add(-int64(size))
		return nil, false
	}
	return append(make([]byte, 0, size), body...), true
}

// SendJSON answers with a JSON text.
func (b *Bodies) SendJSON(w http.ResponseWriter, status int, text []byte) {
	w.Header()["Content-Type"] = jsonContentType
	b.Send(w, status, text)
}

// Send answers with body, which counts against the budget until it is written.
func (b *Bodies) Send(w http.ResponseWriter, status int, body []byte) {
	if len(body) > smallBody {
		b.held.Add(int64(len(body)))
		defer b.held.Add(-int64(len(body)))
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
		// Only writers without a connection lack deadlines, and they never block.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(sendTimeout))
	}
	w.WriteHeader(status)
	_, _ = w.Write(body) // a caller that left needs no answer
}

func tooLarge() *Refusal {
	return Refuse(http.StatusRequestEntityTooLarge, "InputTooLarge",
		"the request body is larger than the limit of %d MiB; send less", MaxBodyBytes>>20)
}
