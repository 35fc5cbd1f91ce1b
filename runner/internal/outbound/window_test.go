package outbound

import (
	"context"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"davit.dev/davit/runner/egress"
	"davit.dev/davit/runner/endpoint"
)

// countedConn counts what a client has taken into its memory.
type countedConn struct {
	net.Conn
	read *atomic.Int64
}

func (c countedConn) Read(buffer []byte) (int, error) {
	count, err := c.Conn.Read(buffer)
	c.read.Add(int64(count))
	return count, err
}

func TestStalledHTTP2BodiesStayWithinTheBudget(t *testing.T) {
	const requests, window = 192, 128 << 10
	half := make([]byte, 4_000_000)
	var arrived, sentHalf, read atomic.Int64
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/whole" {
			_, _ = w.Write(half)
			return
		}
		w.Header().Set("Content-Length", "8000000")
		arrived.Add(1)
		_, _ = w.Write(half)
		sentHalf.Add(1)
		stall(w, r)
	}))
	server.EnableHTTP2, server.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	policy, err := egress.NewPolicy([]string{"127.0.0.1"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	service := New(Options{Transport: egress.NewGuard(policy, egress.Options{
		TLS: server.Client().Transport.(*http.Transport).TLSClientConfig,
		Dial: func(context.Context, netip.AddrPort) (net.Conn, error) {
			conn, err := net.Dial("tcp", server.Listener.Addr().String())
			return countedConn{conn, &read}, err
		},
	})})
	// Another Function's body must get past the waiting ones on their connection.
	fetchWhole := func() {
		reply := released(service.Function(endpoint.Config{}).NewCall().Do(t.Context(), fetchOf(server.URL+"/whole")))
		wantEqual(t, []any{len(reply.Body.Data), reply.Err == nil}, []any{len(half), true})
		read.Add(-int64(len(half)))
	}
	fetchWhole()

	ctx, cancel := context.WithCancel(t.Context())
	var calls sync.WaitGroup
	defer calls.Wait()
	defer cancel()
	function := service.Function(endpoint.Config{})
	for range requests {
		calls.Go(func() { released(function.NewCall().Do(ctx, fetchOf(server.URL))) })
	}
	for deadline := time.Now().Add(time.Minute); arrived.Load() < requests || sentHalf.Load() < shareBytes/8_000_000; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d requests arrived, and %d were read", arrived.Load(), sentHalf.Load())
		}
	}
	fetchWhole()
	if most := int64(shareBytes + requests*(smallBytes+window)); read.Load() > most {
		t.Errorf("the client took in %d MiB, want at most %d", read.Load()>>20, most>>20)
	}
}
