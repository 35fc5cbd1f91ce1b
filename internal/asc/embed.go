package asc

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
)

var (
	//go:embed driver.mjs
	driver string
	//go:embed transform/*.mjs
	transform embed.FS
	//go:embed library/alga.ts library/base64.ts library/text.ts library/wire.ts
	davitLibrary embed.FS
	//go:embed library/json
	jsonLibrary embed.FS
)

// Version changes whenever the same source could compile to another module.
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %q %q", lockFile, script(), libraries())))
})

// script returns the program that Node runs. It is one text, because Node may read no file of ours.
func script() string {
	parts := filesIn(transform, "transform", "")
	var program strings.Builder
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		program.WriteString(parts[name])
	}
	return program.String() + driver
}

// libraries returns the files that a source can import, by the paths at which asc looks for them.
func libraries() map[string]string {
	files := filesIn(davitLibrary, "library", "node_modules/davit")
	maps.Copy(files, filesIn(jsonLibrary, "library/json", "node_modules/json-as"))
	return files
}

// filesIn returns the texts of embedded files by their paths, with the folder from renamed to.
func filesIn(embedded embed.FS, from, to string) map[string]string {
	files := map[string]string{}
	// Reading what is embedded does not fail.
	_ = fs.WalkDir(embedded, from, func(path string, _ fs.DirEntry, _ error) error {
		if text, err := embedded.ReadFile(path); err == nil {
			files[to+strings.TrimPrefix(path, from)] = string(text)
		}
		return nil
	})
	return files
}
