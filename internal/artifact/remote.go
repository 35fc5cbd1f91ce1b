package artifact

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"oras.land/oras-go/v2/registry"
	"oras.land/oras-go/v2/registry/remote"
	"oras.land/oras-go/v2/registry/remote/auth"

	"davit.dev/davit/internal/sandbox/guest"
)

// The keys of a registry's Secret. Any may be absent.
const (
	LoginKey       = corev1.DockerConfigJsonKey
	LegacyLoginKey = corev1.DockerConfigKey
	CAKey          = "ca.crt"
)

// SecretKeys returns the keys of a Secret that concern a registry.
func SecretKeys() []string { return []string{LoginKey, LegacyLoginKey, CAKey} }

const (
	connectTimeout  = 10 * time.Second
	answerTimeout   = 30 * time.Second
	transferTimeout = 5 * time.Minute
	maxHeaderBytes  = 64 << 10
)

// Remote is a place in an OCI registry, and what it takes to get in.
type Remote struct {
	// Reference is registry/repository, perhaps with a tag or a digest.
	Reference string
	// Secret holds some of the SecretKeys.
	Secret map[string][]byte
	// UseDockerConfig takes the user's own logins if Secret holds none.
	UseDockerConfig bool
}

// Validate finds the faults of a Remote that show without a connection.
func (r Remote) Validate() error {
	_, err := r.connect()
	return err
}

// errand is some work in a repository. It may run again under another login.
type errand func(context.Context, *remote.Repository) error

// visit runs one errand at the registry, and leaves no connection open.
func (r Remote) visit(ctx context.Context, verb string, work errand) error {
	link, err := r.connect()
	if err != nil {
		return err
	}
	defer link.transport.CloseIdleConnections()
	ctx, cancel := context.WithTimeout(ctx, transferTimeout)
	defer cancel()
	if err := link.run(ctx, work); err != nil {
		return fmt.Errorf("%s %s: %w%s", verb, r.Reference, err, r.remedy(err, len(link.logins) > 0))
	}
	return nil
}

// connection is the way to one repository.
type connection struct {
	reference registry.Reference
	transport *secureTransport
	logins    []auth.CredentialFunc
}

// run tries each login in turn, as the kubelet does, or none if there is none.
func (c connection) run(ctx context.Context, work errand) (failure error) {
	if c.transport.speaksPlainHTTP(ctx, c.reference.Registry) {
		c.transport.plainHost = c.reference.Registry
	}
	if len(c.logins) == 0 {
		return work(ctx, c.repository(nil))
	}
	for _, login := range c.logins {
		err := work(ctx, c.repository(login))
		_, final := errors.AsType[*guest.BuildError](err)
		_, unanswered := errors.AsType[*url.Error](err)
		if err == nil || final || unanswered {
			return err
		}
		// A refusal says less than what a login that got in has met.
		if failure == nil || FaultOf(failure) == Denied && FaultOf(err) != Denied {
			failure = err
		}
	}
	return failure
}

func (c connection) repository(login auth.CredentialFunc) *remote.Repository {
	return &remote.Repository{
		Reference: c.reference, PlainHTTP: c.transport.plainHost != "", MaxMetadataBytes: maxManifestBytes,
		Client: &auth.Client{
			Client: &http.Client{Transport: c.transport}, Header: http.Header{"User-Agent": {"davit"}},
			Cache: auth.NewCache(), Credential: login,
		},
	}
}

func (r Remote) connect() (connection, error) {
	reference, err := registry.ParseReference(r.Reference)
	if err != nil {
		return connection{}, fmt.Errorf("%q must look like reg.example/team/module:1, with no scheme: %w", r.Reference, err)
	}
	logins, err := r.logins(reference)
	if err != nil {
		return connection{}, err
	}
	roots, err := trusting(r.Secret[CAKey])
	if err != nil {
		return connection{}, err
	}
	transport := &secureTransport{Transport: &http.Transport{
		Proxy:                  http.ProxyFromEnvironment,
		DialContext:            (&net.Dialer{Timeout: connectTimeout}).DialContext,
		TLSClientConfig:        &tls.Config{RootCAs: roots},
		TLSHandshakeTimeout:    connectTimeout,
		ResponseHeaderTimeout:  answerTimeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
	}}
	return connection{reference, transport, logins}, nil
}

// trusting returns the system's authorities and those in ca; nil stands for the former alone.
func trusting(ca []byte) (*x509.CertPool, error) {
	if ca == nil {
		return nil, nil
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if !roots.AppendCertsFromPEM(ca) {
		return nil, errors.New("the registry's CA holds no certificate; give it in PEM")
	}
	return roots, nil
}

func (r Remote) remedy(err error, hadLogin bool) string {
	login, authority := "check the login in the Secret of secretRef", "put its CA in "+CAKey+" of the Secret of secretRef"
	if r.UseDockerConfig {
		login, authority = "log in with docker login", "give its CA in "+CAKey+" of its Secret, or to davit push with --ca-file"
	} else if !hadLogin && len(r.Secret) > 0 {
		login += ": it has none for " + repositoryOf(r.Reference)
	}
	switch FaultOf(err) {
	case Untrusted:
		return "; " + authority
	case Denied:
		return "; " + login
	case Missing:
		return "; push it, or correct the reference"
	default:
		return ""
	}
}

// secureTransport holds every request to HTTPS, wherever a registry sends it on.
type secureTransport struct {
	*http.Transport
	// plainHost is exempt.
	plainHost string
}

func (t *secureTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Scheme != "https" && request.URL.Host != t.plainHost {
		if request.Body != nil {
			_ = request.Body.Close()
		}
		return nil, errors.New("the registry leads to an address without HTTPS")
	}
	return t.Transport.RoundTrip(request)
}

// speaksPlainHTTP is true only of a registry on this machine, where no password can be overheard.
func (t *secureTransport) speaksPlainHTTP(ctx context.Context, host string) bool {
	base := url.URL{Scheme: "https", Host: host, Path: "/v2/"}
	if !strings.EqualFold(base.Hostname(), "localhost") && !net.ParseIP(base.Hostname()).IsLoopback() {
		return false
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, base.String(), nil)
	if err != nil {
		return false
	}
	response, err := (&http.Client{Transport: t}).Do(request)
	if err == nil {
		_ = response.Body.Close()
	}
	return errors.Is(err, http.ErrSchemeMismatch)
}
