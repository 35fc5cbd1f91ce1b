// Package bundle joins an entry file, and the files and npm packages that it
// imports, into the one JavaScript module that a Function is.
//
// It reads the user's disk, so it serves commands only, and never a cluster.
package bundle

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
	"github.com/go-sourcemap/sourcemap"
)

// Entry is the file that a project starts from.
type Entry struct {
	// Path is as the user wrote it. Imports are resolved from its folder, even if
	// it names no file.
	Path       string
	Code       []byte
	TypeScript bool
}

// Bundle is a project as one module.
type Bundle struct {
	// Code depends neither on where the project lies nor on the working folder.
	Code []byte

	project *project
	// places is nil for a module with no code.
	places *sourcemap.Consumer
}

// Build returns nil for an entry that needs no other file, unless it is to be
// minified. A fault of the code is a *guest.BuildError.
func Build(entry Entry, minify bool) (*Bundle, error) {
	project, err := newProject(entry)
	if err != nil {
		return nil, err
	}
	result := api.Build(project.options(minify))
	if project.isOneFile() && !minify {
		return nil, nil
	}
	if len(result.Errors) > 0 {
		return nil, project.buildError(result.Errors)
	}
	bundle := &Bundle{project: project}
	for _, output := range result.OutputFiles {
		if !strings.HasSuffix(output.Path, ".map") {
			bundle.Code = project.withoutOuterFolders(output.Contents)
		} else if places, err := sourcemap.Parse("", output.Contents); err == nil {
			bundle.places = places
		}
	}
	return bundle, nil
}

func (p *project) options(minify bool) api.BuildOptions {
	options := api.BuildOptions{
		EntryPoints:   []string{p.entryFile},
		AbsWorkingDir: p.folder,
		Outfile:       filepath.Join(p.folder, "davit-bundle.out"), // never written
		Plugins:       []api.Plugin{{Name: "davit", Setup: p.setup}},
		Bundle:        true,
		Format:        api.FormatESModule,
		// What a package offers to browsers and workers is what does without Node.
		Platform:       api.PlatformBrowser,
		Conditions:     []string{"worker", "module"},
		Define:         map[string]string{"global": "globalThis", "process.env.NODE_ENV": `"production"`},
		Banner:         map[string]string{"js": fmt.Sprintf("// Bundled from %+q. Edit that, and bundle it again.", filepath.Base(p.entry.Path))},
		LegalComments:  api.LegalCommentsEndOfFile,
		Sourcemap:      api.SourceMapExternal,
		SourcesContent: api.SourcesContentExclude,
		LogLevel:       api.LogLevelSilent,
	}
	if minify {
		options.MinifyWhitespace, options.MinifySyntax, options.MinifyIdentifiers = true, true, true
		// Code reads the names of classes, as errors do.
		options.KeepNames = true
		options.LineLimit = 500
	}
	return options
}
