// Package testregistry runs an OCI registry on loopback for tests, with a
// password and a private CA.
package testregistry

import (
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"

	"github.com/google/go-containerregistry/pkg/registry"

	"davit.dev/davit/internal/artifact"
)

const user, password = "davit", "open-sesame"

// Registry is a running registry.
type Registry struct {
	// Host is its host:port.
	Host string
	// Secret holds its login and CA.
	Secret map[string][]byte
	// Down makes it answer 503.
	Down atomic.Bool
	// Downloads counts the blobs that it has sent.
	Downloads atomic.Int32
	// Writes counts the requests that would change it.
	Writes atomic.Int32
	// ImmutableTags makes it refuse any push to a tag that exists, as Harbor can.
	ImmutableTags atomic.Bool
	// Revoked makes it refuse its own login.
	Revoked atomic.Bool

	content http.Handler
}

// Start returns a Registry that lasts as long as a test.
func Start(t interface{ Cleanup(func()) }) *Registry {
	started := &Registry{content: Handler()}
	server := httptest.NewUnstartedServer(started)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	started.Host = server.Listener.Addr().String()
	started.Secret = map[string][]byte{
		artifact.LoginKey: Login(started.Host, user, password),
		artifact.CAKey:    pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}),
	}
	return started
}

func (r *Registry) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	path := request.URL.Path
	if request.Method != http.MethodGet && request.Method != http.MethodHead {
		r.Writes.Add(1)
	}
	switch name, word, _ := request.BasicAuth(); {
	case r.Down.Load():
		w.WriteHeader(http.StatusServiceUnavailable)
	case name != user || word != password || r.Revoked.Load():
		w.Header().Set("WWW-Authenticate", `Basic realm="test"`)
		w.WriteHeader(http.StatusUnauthorized)
	case r.ImmutableTags.Load() && request.Method == http.MethodPut && strings.Contains(path, "/manifests/") &&
		r.ask(http.MethodHead, path) == http.StatusOK:
		w.WriteHeader(http.StatusPreconditionFailed)
	default:
		r.content.ServeHTTP(w, request)
		if request.Method == http.MethodGet && strings.Contains(path, "/blobs/") {
			r.Downloads.Add(1)
		}
	}
}

func (r *Registry) ask(method, path string) (status int) {
	answer := httptest.NewRecorder()
	r.content.ServeHTTP(answer, httptest.NewRequest(method, path, nil))
	return answer.Code
}

// Collect deletes a module's blob, as a garbage collection does, and reports whether that worked.
func (r *Registry) Collect(module []byte) bool {
	// All repositories share their blobs.
	return r.ask(http.MethodDelete, "/v2/any/blobs/"+artifact.Digest(module)) == http.StatusAccepted
}

// Handler returns an empty registry that asks for no password.
func Handler() http.Handler { return registry.New(registry.Logger(log.New(io.Discard, "", 0))) }

// Login returns a Docker configuration with one login.
func Login(host, user, password string) []byte {
	return fmt.Appendf(nil, `{"auths":{%q:{"auth":%q}}}`, host, base64.StdEncoding.EncodeToString([]byte(user+":"+password)))
}

// Remote returns the way to a repository, such as team/module:1.
func (r *Registry) Remote(name string) artifact.Remote {
	return artifact.Remote{Reference: r.Host + "/" + name, Secret: r.Secret}
}
