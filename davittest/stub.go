package davittest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
)

// Stub lets handler answer the calls that a namespace's Functions make to a
// host, such as "api.example.com", on any port and with either scheme. A second
// Stub of the same host replaces the first; a call to a host without one fails.
//
// As in a cluster, the namespace's Tenant must allow the host, and requests
// carry the headers and credentials of their EndpointConfig.
func (d *Davit) Stub(namespace, host string, handler http.Handler) {
	d.stubs.add(site{namespace, strings.ToLower(host)}, handler)
}

type site struct{ namespace, host string }

// stubs gives each handler a real server on loopback, so that slow, streamed
// and aborted responses behave as they would on a network.
type stubs struct {
	mutex   sync.Mutex
	current map[site]*httptest.Server
	// all includes replaced servers, whose calls may be under way.
	all []*httptest.Server
}

func newStubs() *stubs { return &stubs{current: map[site]*httptest.Server{}} }

func (s *stubs) add(at site, handler http.Handler) {
	server := httptest.NewServer(handler)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.current[at] = server
	s.all = append(s.all, server)
}

func (s *stubs) find(at site) *httptest.Server {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.current[at]
}

func (s *stubs) close() {
	s.mutex.Lock()
	servers := s.all
	s.mutex.Unlock()
	for _, server := range servers {
		server.CloseClientConnections()
		server.Close()
	}
}

func (s *stubs) network(namespace string) http.RoundTripper { return network{s, namespace} }

// network is all that one namespace can reach.
type network struct {
	stubs     *stubs
	namespace string
}

func (n network) RoundTrip(request *http.Request) (*http.Response, error) {
	host := strings.ToLower(request.URL.Hostname())
	server := n.stubs.find(site{n.namespace, host})
	if server == nil {
		if request.Body != nil {
			_ = request.Body.Close()
		}
		return nil, fmt.Errorf("davittest has no stub here: call Stub(%q, %q, handler)", n.namespace, host)
	}
	local := request.Clone(request.Context())
	local.Host = request.URL.Host
	local.URL.Scheme, local.URL.Host = "http", server.Listener.Addr().String()
	response, err := server.Client().Transport.RoundTrip(local)
	if err == nil {
		response.Request = request
	}
	return response, err
}
