package httpio

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"
)

func TestSlowReadersAreCutOffOldestFirstAndOnlyTheirOwn(t *testing.T) {
	g := NewWithT(t)
	output := make([]byte, 16<<20) // more than a socket buffers
	bodies := NewBodies(0, 4*int64(len(output)))
	var sending atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		sending.Add(1)
		defer sending.Add(-1)
		bodies.For(r.URL.Path).Send(w, http.StatusOK, output)
	}))
	t.Cleanup(server.Close)
	unread := func(path string) io.Reader {
		response, err := server.Client().Get(server.URL + path)
		g.Expect(err).NotTo(HaveOccurred())
		t.Cleanup(func() { _ = response.Body.Close() })
		return response.Body
	}

	modest, oldest := unread("/modest"), unread("/greedy")
	var newest io.Reader
	for range 10 {
		newest = unread("/greedy")
	}
	g.Eventually(sending.Load, "30s").Should(BeEquivalentTo(4))
	_, err := io.Copy(io.Discard, oldest)
	g.Expect(err).To(MatchError(io.ErrUnexpectedEOF))
	g.Expect(io.Copy(io.Discard, modest)).To(BeEquivalentTo(len(output)))
	g.Expect(io.Copy(io.Discard, newest)).To(BeEquivalentTo(len(output)))
}
