package outbound

import (
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"davit.dev/davit/runner/endpoint"
)

func TestAFloodOfRequestsIsBoundedAndSparesOtherFunctions(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := &slowUpstream{finish: make(chan struct{})}
		service := New(Options{Transport: slow})
		var succeeded, refused atomic.Int64
		// underWay makes one request in each of many calls of a new Function.
		underWay := func(calls int) int64 {
			function := service.Function(endpoint.Config{})
			for range calls {
				go func() {
					if err := released(function.NewCall().Do(t.Context(), fetchOf("http://allowed.test/small"))).Err; err == nil {
						succeeded.Add(1)
					} else if strings.Contains(err.Message, "too many outbound requests") {
						refused.Add(1)
					}
				}()
			}
			synctest.Wait()
			return slow.waiting.Swap(0)
		}
		wantEqual(t, underWay(ownPending+sharedPending+5), ownUnderWay+sharedUnderWay)
		wantEqual(t, underWay(ownPending), ownUnderWay)
		wantEqual(t, refused.Load(), 5)

		close(slow.finish)
		synctest.Wait()
		wantEqual(t, succeeded.Load(), 2*ownPending+sharedPending)
		wantEqual(t, len(service.pending)+len(service.underWay), 0)
	})
}
