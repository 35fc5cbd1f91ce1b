package artifact

import (
	"fmt"
	"slices"
	"strings"
)

// repositoryOf returns a reference without its tag and digest.
func repositoryOf(reference string) string {
	name, _, _ := strings.Cut(reference, "@")
	if colon := strings.LastIndexByte(name, ':'); colon > strings.LastIndexByte(name, '/') {
		return name[:colon]
	}
	return name
}

// Pin returns the reference of a manifest in the repository of another reference.
func Pin(reference, manifest string) string { return repositoryOf(reference) + "@" + manifest }

// Registry returns the host, or host:port, of a reference.
func Registry(reference string) string {
	registry, _, _ := strings.Cut(reference, "/")
	return registry
}

// CheckRegistry says why a Tenant's registries rule a reference out, or returns nil.
func CheckRegistry(reference string, allowed []string) error {
	registry := Registry(reference)
	if slices.ContainsFunc(allowed, func(entry string) bool { return strings.EqualFold(entry, registry) }) {
		return nil
	}
	return fmt.Errorf("the registry %s is not allowed in this namespace; add it to spec.registries of the Tenant", registry)
}
