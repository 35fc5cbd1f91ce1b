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
	"oras.land/oras-go/v2/errdef"
	"oras.land/oras-go/v2/registry/remote"
	"oras.land/oras-go/v2/registry/remote/auth"
	"oras.land/oras-go/v2/registry/remote/credentials"
	"oras.land/oras-go/v2/registry/remote/errcode"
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
	// Secret holds LoginKey and CAKey.
	Secret map[string][]byte
	// UseDockerConfig takes the user's own logins if Secret holds none.
	UseDockerConfig bool
}

// Validate finds the faults of a Remote that show without a connection.
func (r Remote) Validate() error {
	_, _, err := r.client()
	return err
}

// visit runs one errand at the registry, and leaves no connection open.
func (r Remote) visit(ctx context.Context, verb string, errand func(context.Context, *remote.Repository) error) error {
	repository, transport, err := r.client()
	if err != nil {
		return err
	}
	defer transport.CloseIdleConnections()
	ctx, cancel := context.WithTimeout(ctx, transferTimeout)
	defer cancel()
	if transport.speaksPlainHTTP(ctx, repository.Reference.Registry) {
		repository.PlainHTTP, transport.plainHost = true, repository.Reference.Registry
	}
	if err := errand(ctx, repository); err != nil {
		return fmt.Errorf("%s %s: %w%s", verb, r.Reference, err, r.remedy(err))
	}
	return nil
}

func (r Remote) client() (*remote.Repository, *secureTransport, error) {
	repository, err := remote.NewRepository(r.Reference)
	if err != nil {
		return nil, nil, fmt.Errorf("%q must look like reg.example/team/module:1, with no scheme: %w", r.Reference, err)
	}
	logins, err := r.logins()
	if err != nil {
		return nil, nil, err
	}
	roots, err := trusting(r.Secret[CAKey])
	if err != nil {
		return nil, nil, err
	}
	transport := &secureTransport{Transport: &http.Transport{
		Proxy:                  http.ProxyFromEnvironment,
		DialContext:            (&net.Dialer{Timeout: connectTimeout}).DialContext,
		TLSClientConfig:        &tls.Config{RootCAs: roots},
		TLSHandshakeTimeout:    connectTimeout,
		ResponseHeaderTimeout:  answerTimeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
	}}
	repository.MaxMetadataBytes = maxManifestBytes
	repository.Client = &auth.Client{
		Client: &http.Client{Transport: transport}, Header: http.Header{"User-Agent": {"davit"}},
		Cache: auth.NewCache(), Credential: logins,
	}
	return repository, transport, nil
}

// logins never runs a credential helper that a Secret names.
func (r Remote) logins() (auth.CredentialFunc, error) {
	config, found := r.Secret[LoginKey]
	if !found && r.UseDockerConfig {
		store, err := credentials.NewStoreFromDocker(credentials.StoreOptions{})
		if err != nil {
			return nil, fmt.Errorf("reading Docker's configuration: %w", err)
		}
		return credentials.Credential(store), nil
	}
	if !found {
		return nil, nil
	}
	store, err := credentials.NewMemoryStoreFromDockerConfig(config)
	if err != nil {
		// The cause may quote the password.
		return nil, fmt.Errorf("the Secret's %s is malformed; make it with kubectl create secret docker-registry", LoginKey)
	}
	return func(ctx context.Context, host string) (auth.Credential, error) {
		if host != "registry-1.docker.io" {
			return store.Get(ctx, host)
		}
		// Docker Hub's logins are filed under other names.
		if login, err := store.Get(ctx, "index.docker.io"); err != nil || login != auth.EmptyCredential {
			return login, err
		}
		return store.Get(ctx, "docker.io")
	}, nil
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

func (r Remote) remedy(err error) string {
	login, authority := "check the login in the Secret of secretRef", "put its CA in "+CAKey+" of the Secret of secretRef"
	if r.UseDockerConfig {
		login, authority = "log in with docker login", "give its CA in "+CAKey+" of its Secret, or to davit push with --ca-file"
	}
	response, answered := errors.AsType[*errcode.ErrorResponse](err)
	_, untrusted := errors.AsType[x509.UnknownAuthorityError](err)
	switch {
	case untrusted:
		return "; " + authority
	case errors.Is(err, auth.ErrBasicCredentialNotFound),
		answered && (response.StatusCode == http.StatusUnauthorized || response.StatusCode == http.StatusForbidden):
		return "; " + login
	case errors.Is(err, errdef.ErrNotFound):
		return "; push it, or correct the reference"
	}
	return ""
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
func (t *secureTransport) speaksPlainHTTP(ctx context.Context, registry string) bool {
	base := url.URL{Scheme: "https", Host: registry, Path: "/v2/"}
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
