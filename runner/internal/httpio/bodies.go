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

// IsSmall reports whether r announces a body that no budget counts. A compressed one may be any size.
func IsSmall(r *http.Request) bool {
	return r.ContentLength >= 0 && r.ContentLength <= smallBody && r.Header["Content-Encoding"] == nil
}

// Read returns the exact body of r, which the caller must Release.
func (a Account) Read(r *http.Request) ([]byte, *Refusal) {
	if r.ContentLength > maxBodyBytes {
		return nil, tooLarge()
	}
	// One byte past the limit tells a body that ends there from one that goes on.
	most := maxBodyBytes + 1
	if r.ContentLength >= 0 {
		most = int(r.ContentLength)
	}
	body, err := a.fill(r.Body, most)
	switch refusal, refused := errors.AsType[*Refusal](err); {
	case refused:
		return nil, refusal
	case err != nil:
		return nil, BadRequest("reading the request body: %v", err)
	}
	return body, nil
}

// fill reads up to most bytes, and fails with a Refusal or the source's error.
// Memory is taken as bytes arrive, so announcing a large body reserves nothing.
func (a Account) fill(source io.Reader, most int) ([]byte, error) {
	body := make([]byte, 0, min(most, smallBody))
	for len(body) < most {
		if len(body) == cap(body) {
			a.Release(body)
			size := min(most, 4*cap(body))
			if !a.take(size) {
				return nil, overloaded()
			}
			body = append(make([]byte, 0, size), body...)
		}
		n, err := source.Read(body[len(body):cap(body)])
		body = body[:len(body)+n]
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			a.Release(body)
			return nil, err
		}
	}
	if len(body) > maxBodyBytes {
		a.Release(body)
		return nil, tooLarge()
	}
	return body, nil
}

// Release gives back the budget of a body from Read or ReadText.
func (a Account) Release(body []byte) { a.giveBack(cap(body)) }

func (a Account) take(size int) bool {
	if size <= smallBody {
		return true
	}
	a.bodies.mu.Lock()
	defer a.bodies.mu.Unlock()
	return a.bodies.requests.take(a.name, int64(size))
}

func (a Account) giveBack(size int) {
	if size > smallBody {
		a.bodies.mu.Lock()
		defer a.bodies.mu.Unlock()
		a.bodies.requests.add(a.name, -int64(size))
	}
}

func overloaded() *Refusal {
	return Refuse(http.StatusTooManyRequests, "Overloaded", "too many large bodies are in flight; try again shortly")
}

func tooLarge() *Refusal {
	return Refuse(http.StatusRequestEntityTooLarge, "InputTooLarge",
		"the request body, as sent or once decoded, is larger than the limit of %d MiB; send less", maxBodyBytes>>20)
}
