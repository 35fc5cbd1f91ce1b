package artifact

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"oras.land/oras-go/v2/registry/remote/auth"
)

// The names of Docker Hub, in the order in which they stand in for each other.
const hubName, hubIndex, hubHost = "docker.io", "index.docker.io", "registry-1.docker.io"

// keyring holds the logins of a Docker configuration, in the order in which the
// kubelet tries them: descending by address, which puts a longer path first.
type keyring []login

type login struct {
	// address has a host, whose labels may be patterns, and perhaps a port and the start of a path.
	address    *url.URL
	credential auth.Credential
}

// dockerEntry is a login as Docker stores it.
type dockerEntry struct {
	Auth, Username, Password, IdentityToken, RegistryToken string
}

// parseKeyring reads a Docker configuration, or in the legacy format its auths alone.
// Its errors may quote a password.
func parseKeyring(text []byte, legacy bool) (logins keyring, err error) {
	var config struct{ Auths map[string]dockerEntry }
	if legacy {
		err = json.Unmarshal(text, &config.Auths)
	} else {
		err = json.Unmarshal(text, &config)
	}
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(config.Auths)) {
		credential, err := config.Auths[key].credential()
		if err != nil {
			return nil, err
		}
		if address := parseAddress(key); address != nil {
			logins = append(logins, login{address, credential})
		}
	}
	slices.SortStableFunc(logins, func(a, b login) int {
		return cmp.Compare(b.address.Host+b.address.Path, a.address.Host+a.address.Path)
	})
	return logins, nil
}

func (e dockerEntry) credential() (auth.Credential, error) {
	credential := auth.Credential{
		Username: e.Username, Password: e.Password, RefreshToken: e.IdentityToken, AccessToken: e.RegistryToken,
	}
	if e.Auth == "" {
		return credential, nil
	}
	pair, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(e.Auth, "=\r\n"))
	var whole bool
	if credential.Username, credential.Password, whole = strings.Cut(string(pair), ":"); err != nil || !whole {
		return auth.EmptyCredential, errors.New("an auth is not user:password in base64")
	}
	return credential, nil
}

// parseAddress drops a key's scheme and API version. It returns nil for a key that is no URL.
func parseAddress(key string) *url.URL {
	address, err := url.Parse("//" + strings.TrimPrefix(strings.TrimPrefix(key, "https://"), "http://"))
	if err != nil {
		return nil
	}
	address.Host = strings.ToLower(address.Host)
	if version, _, _ := strings.Cut(strings.TrimPrefix(address.Path, "/"), "/"); version == "v1" || version == "v2" {
		address.Path = address.Path[len("/v1"):]
	}
	if address.Path == "/" {
		address.Path = ""
	}
	return address
}

// lookup returns the logins to try for a repository, in order and each once.
func (k keyring) lookup(host, repository string) (found []auth.Credential) {
	hosts := []string{strings.ToLower(host)}
	switch hosts[0] {
	case hubName, hubIndex:
		hosts = []string{hubName, hubIndex, hubHost}
	case hubHost:
		hosts = []string{hubHost, hubIndex, hubName}
	}
	for _, name := range hosts {
		for _, login := range k {
			if login.covers(&url.URL{Host: name, Path: "/" + repository}) && !slices.Contains(found, login.credential) {
				found = append(found, login.credential)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// covers takes a path for a prefix of text, not of whole segments, because the kubelet does.
func (l login) covers(repository *url.URL) bool {
	return l.address.Port() == repository.Port() && strings.HasPrefix(repository.Path, l.address.Path) &&
		slices.EqualFunc(strings.Split(l.address.Hostname(), "."), strings.Split(repository.Hostname(), "."),
			func(pattern, label string) bool {
				matches, _ := path.Match(pattern, label) // A malformed pattern matches nothing.
				return matches
			})
}
