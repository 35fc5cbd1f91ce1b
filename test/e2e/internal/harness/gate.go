package harness

import (
	"bytes"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// Gate is a mock API in the suite's own process, so it works through an outage.
// It counts requests by their path, and holds them while it is closed. The body
// of an answer has as many bytes as the query's "size" says.
type Gate struct {
	// Host is the address to allow, and URL is where the Gate listens.
	Host, URL string

	mutex  sync.Mutex
	opened chan struct{}
	counts map[string]int
}

// Gate starts a closed Gate that lasts as long as the calling spec or ordered container.
func (n *Node) Gate() *Gate {
	GinkgoHelper()
	listener, err := net.Listen("tcp", nodeAddress+":0")
	Expect(err).NotTo(HaveOccurred())
	gate := &Gate{Host: nodeAddress, opened: make(chan struct{}), counts: map[string]int{}}
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: http.HandlerFunc(gate.serve)}}
	server.Start()
	gate.URL = server.URL
	DeferCleanup(func() {
		gate.Open()
		server.Close()
	})
	return gate
}

func (g *Gate) serve(w http.ResponseWriter, r *http.Request) {
	g.mutex.Lock()
	g.counts[r.URL.Path[1:]]++
	opened := g.opened
	g.mutex.Unlock()

	select {
	case <-opened:
	case <-r.Context().Done():
		return
	}
	size, _ := strconv.Atoi(r.URL.Query().Get("size"))
	for chunk := bytes.Repeat([]byte{'x'}, min(size, 32<<10)); size > 0; size -= len(chunk) {
		if _, err := w.Write(chunk[:min(size, len(chunk))]); err != nil {
			return
		}
	}
}

// Open answers the requests that wait, and all later ones.
func (g *Gate) Open() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	select {
	case <-g.opened:
	default:
		close(g.opened)
	}
}

// Close holds later requests.
func (g *Gate) Close() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	select {
	case <-g.opened:
		g.opened = make(chan struct{})
	default:
	}
}

// Counts returns how many requests came for each path, without its first slash.
func (g *Gate) Counts() map[string]int {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return maps.Clone(g.counts)
}

// Endpoint returns the manifest of an EndpointConfig that leads to the Gate. It
// has the slot "path" in its URL and the optional slot "size" in its query.
func (g *Gate) Endpoint(name string) string {
	return EndpointConfig(name, "method: GET", "urlTemplate: "+g.URL+"/{path}", "urlParamSpecs: {path: {}}",
		"querySpecs: [{type: slotted, key: size, slot: size, mode: optional}]", "responseBodyType: utf8", "timeoutMs: 300000")
}
