package httpio

import (
	"errors"
	"io"
	"net/http"
	"sync"

	"davit.dev/davit/internal/names"
)

const (
	// maxBodyBytes bounds the body of one request.
	maxBodyBytes = names.MaxHTTPBodyBytes
	// smallBody is the size up to which a body is not counted, so that large
	// bodies cannot crowd out ordinary calls. The Listener bounds their sum.
	smallBody = 8 << 10
)

// Bodies bounds the bytes of the large requests and responses that are in flight.
type Bodies struct {
	mu                  sync.Mutex
	requests, responses ledger
	transfers           []*transfer // oldest first
}

// NewBodies returns Bodies with a budget, in bytes, for each direction.
func NewBodies(requestBudget, responseBudget int64) *Bodies {
	return &Bodies{requests: newLedger(requestBudget), responses: newLedger(responseBudget)}
}

// Account is one party's use of the budgets. No Account can use them up for the others.
type Account struct {
	bodies *Bodies
	name   string
}

// For returns the Account of a Function, or of a route if the name starts with a slash.
func (b *Bodies) For(name string) Account { return Account{bodies: b, name: name} }

// IsSmall reports whether r announces a body that no budget counts.
func IsSmall(r *http.Request) bool { return r.ContentLength >= 0 && r.ContentLength <= smallBody }

// Read returns the body of r, which the caller must Release. Memory is taken as
// bytes arrive, so announcing a large body reserves nothing.
func (a Account) Read(r *http.Request) ([]byte, *Refusal) {
	if r.ContentLength > maxBodyBytes {
		return nil, tooLarge()
	}
	// One byte past the limit tells a body that ends there from one that goes on.
	most := maxBodyBytes + 1
	if r.ContentLength >= 0 {
		most = int(r.ContentLength)
	}
	body := make([]byte, 0, min(most, smallBody))
	for len(body) < most {
		if len(body) == cap(body) {
			var fits bool
			if body, fits = a.grow(body, min(most, 4*cap(body))); !fits {
				return nil, Refuse(http.StatusTooManyRequests, "Overloaded", "too many large bodies are in flight; try again shortly")
			}
		}
		n, err := r.Body.Read(body[len(body):cap(body)])
		body = body[:len(body)+n]
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			a.Release(body)
			return nil, BadRequest("reading the request body: %v", err)
		}
	}
	if len(body) > maxBodyBytes {
		a.Release(body)
		return nil, tooLarge()
	}
	return body, nil
}

// Release gives back the budget of a body from Read.
func (a Account) Release(body []byte) {
	if cap(body) > smallBody {
		a.bodies.mu.Lock()
		defer a.bodies.mu.Unlock()
		a.bodies.requests.add(a.name, -int64(cap(body)))
	}
}

// grow trades body for a larger one. It releases body either way.
func (a Account) grow(body []byte, size int) ([]byte, bool) {
	a.Release(body)
	a.bodies.mu.Lock()
	fits := a.bodies.requests.take(a.name, int64(size))
	a.bodies.mu.Unlock()
	if !fits {
		return nil, false
	}
	return append(make([]byte, 0, size), body...), true
}

func tooLarge() *Refusal {
	return Refuse(http.StatusRequestEntityTooLarge, "InputTooLarge",
		"the request body is larger than the limit of %d MiB; send less", maxBodyBytes>>20)
}
