package outbound

import (
	"bytes"
	"io"
	"net/http"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/runner/endpoint"
)

// slowUpstream sends the start of each body, and ends it only when finish is closed.
type slowUpstream struct {
	finish  chan struct{}
	waiting atomic.Int64
}

func (s *slowUpstream) RoundTrip(request *http.Request) (*http.Response, error) {
	size := map[string]int{"/small": 1, "/large": 2 * smallBytes}[request.URL.Path]
	body := io.MultiReader(bytes.NewReader(make([]byte, size)), s)
	return &http.Response{StatusCode: http.StatusOK, ContentLength: -1, Body: io.NopCloser(body)}, nil
}

func (s *slowUpstream) Read([]byte) (int, error) {
	s.waiting.Add(1)
	<-s.finish
	return 0, io.EOF
}

func TestWhatCallsHoldAtOnceIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := &slowUpstream{finish: make(chan struct{})}
		service := New(Options{Transport: slow, ResponseMaxBytes: budgetBytes / 4})
		var succeeded atomic.Int64
		// admitted starts 20 requests of a new Function, and counts those that get to read.
		admitted := func(path string) int64 {
			call := service.Function(endpoint.Config{}).NewCall()
			for range 20 {
				go func() {
					if released(call.Do(t.Context(), fetchOf("http://allowed.test"+path))).Err == nil {
						succeeded.Add(1)
					}
				}()
			}
			synctest.Wait()
			return slow.waiting.Swap(0)
		}
		wantEqual(t, admitted("/large"), 2) // half of the budget
		wantEqual(t, admitted("/large"), 2) // the other half
		wantEqual(t, admitted("/large"), 0)
		wantEqual(t, admitted("/small"), maxConcurrent)

		close(slow.finish)
		synctest.Wait()
		wantEqual(t, succeeded.Load(), 80)
		wantEqual(t, service.budget.TryAcquire(budgetBytes), true)
	})
}

func TestAReplyKeepsItsRoomUntilItIsReleased(t *testing.T) {
	const size = 4_000_000
	synctest.Test(t, func(t *testing.T) {
		body := make([]byte, size)
		function := New(Options{Transport: transportFunc(func(*http.Request) (*http.Response, error) {
			return &http.Response{StatusCode: http.StatusOK, ContentLength: size, Body: io.NopCloser(bytes.NewReader(body))}, nil
		})}).Function(endpoint.Config{})
		replies := make(chan guest.Reply, 10)
		for range cap(replies) {
			go func() { replies <- function.NewCall().Do(t.Context(), fetchOf("http://allowed.test")) }()
		}
		synctest.Wait()
		wantEqual(t, len(replies), shareBytes/size)
		(<-replies).Release()
		synctest.Wait()
		wantEqual(t, len(replies), shareBytes/size)

		for range shareBytes / size {
			wantEqual(t, len((<-replies).Body.Data), size)
		}
		wantError(t, <-replies, "timed out after 2m0s: it was waiting for other large responses")
	})
}
