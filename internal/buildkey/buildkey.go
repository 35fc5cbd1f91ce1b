// Package buildkey names the outcome of a build, so that nothing is built twice.
package buildkey

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/asc"
)

// revision is part of every key. Raise it when Davit's own code starts to
// build or judge a source differently, so that stored outcomes are not reused.
const revision = 2

// A key is the hex digits of two hashes: one of the source, then one of how it is built.
const sourceDigits, methodDigits = 48, 16

// Build is all that decides a build's outcome, besides Davit's version.
type Build struct {
	Language v1alpha1.Language
	Code     []byte
	// Origin tells pulled modules apart, which have no Code, and Store the places that keep results.
	Origin, Store string
}

// Key returns 64 hex digits that stand for the outcome.
func (b Build) Key() string {
	toolchain := engineVersions()
	if b.Language == v1alpha1.LanguageAssemblyScript {
		toolchain += asc.Version()
	}
	source := sha256.Sum256(fmt.Appendf(nil, "%q %x %q", b.Language, sha256.Sum256(b.Code), b.Origin))
	method := sha256.Sum256(fmt.Appendf(nil, "%d %q %q", revision, toolchain, b.Store))
	return hex.EncodeToString(source[:])[:sourceDigits] + hex.EncodeToString(method[:])[:methodDigits]
}

// SameSource reports whether two keys stand for one source, as before and after an upgrade.
func SameSource(a, b string) bool {
	return min(len(a), len(b)) >= sourceDigits && a[:sourceDigits] == b[:sourceDigits]
}

// engineVersions lists the libraries that build and check code. A test binary
// records no versions, so its keys are not those of the davit program.
var engineVersions = sync.OnceValue(func() (versions string) {
	engines := []string{"github.com/dop251/goja", "github.com/evanw/esbuild", "github.com/tetratelabs/wazero"}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if slices.Contains(engines, module.Path) {
				versions += module.Version + " "
			}
		}
	}
	return versions
})
