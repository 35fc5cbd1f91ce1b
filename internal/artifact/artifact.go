// Package artifact stores built code, in ConfigMaps and in OCI registries. An
// artifact never changes and is known by the digest of its content.
package artifact

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"regexp"

	"davit.dev/davit/internal/sandbox/guest"
)

// errCorrupt marks a stored artifact that is damaged or was replaced. Reading
// it again cannot help; building it again does.
var errCorrupt = errors.New("corrupt artifact")

var digestPattern = regexp.MustCompile(`^sha256:[0-9a-f]{64}$`)

// Info describes an artifact without its content.
type Info struct {
	ABI    guest.ABI
	Digest string
	// Size counts the bytes before compression.
	Size int64
	// Manifest is the digest of the OCI manifest that holds the content, if a
	// registry does, and SourceManifest that of the one it was pulled from.
	// Neither names a registry, so a forged record cannot lead a runner to one.
	Manifest, SourceManifest string
}

func (i Info) validate() error {
	if i.Size < 0 || i.Size > guest.MaxModuleBytes {
		return fmt.Errorf("its size %d is not between 0 and %d", i.Size, guest.MaxModuleBytes)
	}
	for _, digest := range []string{i.Digest, cmp.Or(i.Manifest, i.Digest), cmp.Or(i.SourceManifest, i.Digest)} {
		if !digestPattern.MatchString(digest) {
			return fmt.Errorf("its digest %.80q is malformed", digest)
		}
	}
	return nil
}

// Digest returns the address of content, as "sha256:" and 64 hex digits.
func Digest(content []byte) string {
	return fmt.Sprintf("sha256:%x", sha256.Sum256(content))
}

// readVerified is the way out of every store. It reads no more than the size
// that info claims, so a compression bomb costs no more than an honest module.
func readVerified(stored io.Reader, info Info) ([]byte, error) {
	content := make([]byte, info.Size)
	if _, err := io.ReadFull(stored, content); err != nil {
		return nil, fmt.Errorf("reading its %d bytes: %w", info.Size, err)
	}
	if found := Digest(content); found != info.Digest {
		return nil, digestError{found: found, want: info.Digest}
	}
	return content, nil
}

type digestError struct{ found, want string }

func (e digestError) Error() string {
	return fmt.Sprintf("its content has the digest %s, not %s", e.found, e.want)
}
