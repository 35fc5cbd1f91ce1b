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
}

// Start returns a Registry that lasts as long as a test.
func Start(t interface{ Cleanup(func()) }) *Registry {
	started, content := &Registry{}, Handler()
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch name, word, _ := r.BasicAuth(); {
		case started.Down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		case name != user || word != password:
			w.Header().Set("WWW-Authenticate", `Basic realm="test"`)
			w.WriteHeader(http.StatusUnauthorized)
		default:
			content.ServeHTTP(w, r)
			if r.Method == http.MethodGet && strings.Contains(r.URL.Path, "/blobs/") {
				started.Downloads.Add(1)
			}
		}
	}))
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
