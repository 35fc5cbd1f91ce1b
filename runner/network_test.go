package runner_test

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
)

// network sits between a runner and the API server, to count and to disturb.
type network struct {
	// down fails every new request.
	down atomic.Bool
	// downAfterWrite takes the network down after the next status write.
	downAfterWrite atomic.Bool
	// answersToLose is how many status writes succeed without the runner hearing so.
	answersToLose atomic.Int32
	// functionWatch holds back the Function cache while it is locked.
	functionWatch sync.RWMutex

	// afterTenantRead runs once, before the runner hears the answer.
	afterTenantRead atomic.Pointer[func()]

	refused, statusWrites, functionReads, reviews atomic.Int32
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func (n *network) wrap(next http.RoundTripper) http.RoundTripper {
	return roundTripper(func(r *http.Request) (*http.Response, error) {
		if n.down.Load() {
			n.refused.Add(1)
			return nil, errors.New("the network is down")
		}
		if strings.HasSuffix(r.URL.Path, "/tokenreviews") && stalls(r) {
			<-r.Context().Done()
			return nil, r.Context().Err()
		}
		response, err := next.RoundTrip(r)
		if err != nil {
			return nil, err
		}
		switch path := r.URL.Path; {
		case strings.HasSuffix(path, "/status"):
			n.statusWrites.Add(1)
			if n.downAfterWrite.Swap(false) {
				n.down.Store(true)
			}
			if n.answersToLose.Add(-1) >= 0 {
				return nil, errors.Join(errors.New("the answer was lost"), response.Body.Close())
			}
		case strings.HasSuffix(path, "/functions") && r.URL.Query().Has("watch"):
			response.Body = heldBody{response.Body, &n.functionWatch}
		case strings.Contains(path, "/functions/"):
			n.functionReads.Add(1)
		case strings.Contains(path, "/tenants/"):
			if hook := n.afterTenantRead.Swap(nil); hook != nil {
				(*hook)()
			}
		case strings.HasSuffix(path, "reviews"):
			n.reviews.Add(1)
		}
		return response, nil
	})
}

// stallingToken begins the tokens whose review never comes back.
const stallingToken = "stalling-"

func stalls(review *http.Request) bool {
	text, _ := io.ReadAll(review.Body) // it is in memory
	review.Body = io.NopCloser(strings.NewReader(string(text)))
	return strings.Contains(string(text), stallingToken)
}

// holdFunctionCache makes the runner's cache of Functions lag until release is called.
func (n *network) holdFunctionCache() (release func()) {
	n.functionWatch.Lock()
	return n.functionWatch.Unlock
}

type heldBody struct {
	io.ReadCloser
	gate *sync.RWMutex
}

func (b heldBody) Read(into []byte) (int, error) {
	n, err := b.ReadCloser.Read(into)
	b.gate.RLock()
	defer b.gate.RUnlock()
	return n, err
}
