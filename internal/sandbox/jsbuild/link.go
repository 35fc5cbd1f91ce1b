package jsbuild

import (
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/evanw/esbuild/pkg/api"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/js"
)

const (
	// userNamespace holds the user's one file. Its name shows in no output.
	userNamespace = "user"
	// builtinNamespace holds the modules that stand in for mechanics:*.
	builtinNamespace = "builtin"
	// entryName is the generated module that takes the user's default export.
	entryName = "entry"

	maxDiagnostics = 10
)

// lacking is the syntax that goja does not have, and that esbuild rewrites.
// Async generators and "using" are left to package lower: esbuild's rewrites of them lose steps.
var lacking = []string{
	"decorators", "hashbang", "import-attributes", "import-meta",
	"regexp-match-indices", "regexp-set-notation",
}

// link returns the module as plain statements, with neither import nor export
// declarations, and their source map. Binding the imports this way has esbuild
// check every imported name, and needs none of its run-time helpers.
func link(file, source string, typescript bool) (code string, sourceMap []byte, err error) {
	supported := map[string]bool{"top-level-await": true}
	for _, feature := range lacking {
		supported[feature] = false
	}
	// These extensions make the source a module even if it exports nothing.
	user := userModule{path: "main.mjs", loader: api.LoaderJS, source: source}
	if typescript {
		user.path, user.loader = "main.mts", api.LoaderTS
	}
	result := api.Build(api.BuildOptions{
		Stdin: &api.StdinOptions{
			Sourcefile: entryName,
			Contents:   fmt.Sprintf("import %[1]s_ from %[2]q; %[1]s = %[1]s_;", exportedName, user.path),
		},
		Plugins:   []api.Plugin{{Name: "davit", Setup: user.setup}},
		Bundle:    true,
		Format:    api.FormatESModule,
		Platform:  api.PlatformNeutral,
		Supported: supported,
		// Left alone, require would be given a shim that fools "typeof require".
		Define: map[string]string{"require": requireName},
		// What looks unused may be reached through eval.
		TreeShaking:    api.TreeShakingFalse,
		LegalComments:  api.LegalCommentsNone,
		Sourcemap:      api.SourceMapExternal,
		SourcesContent: api.SourcesContentExclude,
		AbsWorkingDir:  "/",
		Outfile:        "/out.js",
		LogLevel:       api.LogLevelSilent,
	})
	if len(result.Errors) > 0 {
		return "", nil, user.buildError(file, result.Errors)
	}
	for _, output := range result.OutputFiles {
		if strings.HasSuffix(output.Path, ".map") {
			sourceMap = output.Contents
		} else {
			code = string(output.Contents)
		}
	}
	return code, sourceMap, nil
}

type userModule struct {
	path   string
	loader api.Loader
	source string
}

// setup answers for every path, so that esbuild never looks at the file system.
func (u userModule) setup(build api.PluginBuild) {
	exports := js.Exports()
	build.OnResolve(api.OnResolveOptions{Filter: ".*"}, func(args api.OnResolveArgs) (api.OnResolveResult, error) {
		switch _, known := exports[args.Path]; {
		case args.Namespace != userNamespace:
			return api.OnResolveResult{Namespace: userNamespace, Path: u.path}, nil
		case args.Kind != api.ResolveJSImportStatement:
			// import() fails when it runs, where code may expect it.
			return api.OnResolveResult{Path: args.Path, External: true}, nil
		case known:
			return api.OnResolveResult{Namespace: builtinNamespace, Path: args.Path}, nil
		}
		return api.OnResolveResult{Errors: []api.Message{{Text: js.ModuleNotFound(args.Path)}}}, nil
	})
	build.OnLoad(api.OnLoadOptions{Filter: ".*"}, func(args api.OnLoadArgs) (api.OnLoadResult, error) {
		if args.Namespace == builtinNamespace {
			return api.OnLoadResult{Contents: new(builtinModule(args.Path, exports[args.Path]))}, nil
		}
		source := u.source
		if strings.Contains(source, "sourceMappingURL") {
			// esbuild follows the last such comment, even to a file.
			source += "\n//# sourceMappingURL=none:"
		}
		return api.OnLoadResult{Contents: &source, Loader: u.loader}, nil
	})
}

func builtinModule(name string, exports []string) string {
	var module strings.Builder
	for i, export := range exports {
		fmt.Fprintf(&module, "const __davit%d = %s(%q).%s; export { __davit%[1]d as %[4]s };\n", i, importerName, name, export)
	}
	return module.String()
}

func (u userModule) buildError(file string, messages []api.Message) *guest.BuildError {
	names := strings.NewReplacer(userNamespace+":"+u.path, file, `"`+builtinNamespace+":", `"`)
	failure := &guest.BuildError{}
	for _, message := range messages[:min(len(messages), maxDiagnostics)] {
		diagnostic := guest.Diagnostic{File: file, Message: names.Replace(message.Text)}
		switch at := message.Location; {
		case at == nil:
		case at.File == entryName:
			diagnostic.Line, diagnostic.Column, diagnostic.Message = 1, 1, js.NoDefaultFunction
		default:
			diagnostic.Line, diagnostic.Column = at.Line, Column(at)
		}
		failure.Diagnostics = append(failure.Diagnostics, diagnostic)
	}
	return failure
}

// Column returns a place's column as editors and source maps count: in UTF-16
// units, where esbuild counts bytes. The first is 1.
func Column(at *api.Location) int {
	before := at.LineText[:min(at.Column, len(at.LineText))]
	return len(utf16.Encode([]rune(before))) + 1
}
