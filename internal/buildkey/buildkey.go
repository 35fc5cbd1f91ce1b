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
const revision = 1

// Of returns 64 hex digits that stand for all that decides the outcome of
// building a Function: its source, and the version of what builds it.
func Of(language v1alpha1.Language, code []byte) string {
	toolchain := engineVersions()
	if language == v1alpha1.LanguageAssemblyScript {
		toolchain += asc.Version()
	}
	hash := sha256.Sum256(fmt.Appendf(nil, "%d %q %q %x", revision, toolchain, language, sha256.Sum256(code)))
	return hex.EncodeToString(hash[:])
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
