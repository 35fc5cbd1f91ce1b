package artifact

import (
	"context"
	"fmt"
	"os"
	"slices"

	"oras.land/oras-go/v2/registry"
	"oras.land/oras-go/v2/registry/remote/auth"
	"oras.land/oras-go/v2/registry/remote/credentials"
)

// logins returns those to try, in order. It never runs a credential helper that a Secret names.
func (r Remote) logins(reference registry.Reference) ([]auth.CredentialFunc, error) {
	for _, key := range []string{LoginKey, LegacyLoginKey} {
		if len(r.Secret[key]) == 0 {
			continue
		}
		logins, err := parseKeyring(r.Secret[key], key == LegacyLoginKey)
		if err != nil {
			// The cause may quote the password.
			return nil, fmt.Errorf("the Secret's %s is malformed; make it with kubectl create secret docker-registry", key)
		}
		return logins.candidates(reference), nil
	}
	if r.UseDockerConfig {
		return userLogins(reference)
	}
	return nil, nil
}

// candidates gives each login to the reference's registry alone.
func (k keyring) candidates(reference registry.Reference) (logins []auth.CredentialFunc) {
	for _, credential := range k.lookup(reference.Registry, reference.Repository) {
		logins = append(logins, auth.StaticCredential(reference.Registry, credential))
	}
	return logins
}

// userLogins returns the user's logins for the repository's path, and then
// Docker's choice for the host, which may come from a credential helper.
func userLogins(reference registry.Reference) ([]auth.CredentialFunc, error) {
	store, err := credentials.NewStoreFromDocker(credentials.StoreOptions{})
	if err != nil {
		return nil, fmt.Errorf("reading Docker's configuration: %w", err)
	}
	// The file may be absent. If it is malformed, the store says so.
	text, _ := os.ReadFile(store.ConfigPath())
	written, _ := parseKeyring(text, false)
	forPaths := slices.DeleteFunc(written, func(l login) bool { return l.address.Path == "" || l.credential == auth.EmptyCredential })
	return append(forPaths.candidates(reference), func(ctx context.Context, host string) (auth.Credential, error) {
		credential, err := credentials.Credential(store)(ctx, host)
		if host == hubHost && err == nil && credential == auth.EmptyCredential {
			return store.Get(ctx, host)
		}
		return credential, err
	}), nil
}
