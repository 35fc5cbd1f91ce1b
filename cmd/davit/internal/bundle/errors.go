package bundle

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"davit.dev/davit/internal/sandbox/guest"
	"davit.dev/davit/internal/sandbox/jsbuild"
)

// File is the name to build a Bundle's code under, for Locate to find.
const File = "<bundle>"

const (
	// unresolved begins esbuild's message for an import that it cannot find.
	unresolved     = "Could not resolve "
	maxDiagnostics = 10
)

var refusedExtensions = map[string]string{
	".node": "it is a native addon, and only pure JavaScript runs here",
	".wasm": "JavaScript cannot load WebAssembly here; make the module a Function of its own",
	".css":  "a Function has no page to style",
}

var placeInBundle = regexp.MustCompile(File + `:(\d+):(\d+)`)

// Locate rewrites the places in a message, such as a stack trace, from the
// bundle's lines to those of the user's files. A nil Bundle changes nothing.
func (b *Bundle) Locate(message string) string {
	if b == nil {
		return message
	}
	return placeInBundle.ReplaceAllStringFunc(message, func(place string) string {
		numbers := placeInBundle.FindStringSubmatch(place)
		line, _ := strconv.Atoi(numbers[1])
		column, _ := strconv.Atoi(numbers[2])
		if line == 1 || b.places == nil {
			// The first line is the banner, and stands for the module as a whole.
			return b.project.entry.Path + ":1:1"
		}
		file, _, line, column, found := b.places.Source(line, column-1)
		if !found {
			return place
		}
		if unescaped, err := url.PathUnescape(file); err == nil {
			file = unescaped
		}
		return fmt.Sprintf("%s:%d:%d", b.project.display(file), line, column+1)
	})
}

func (p *project) buildError(messages []api.Message) *guest.BuildError {
	failure := &guest.BuildError{}
	for _, message := range messages[:min(len(messages), maxDiagnostics)] {
		diagnostic := guest.Diagnostic{Message: message.Text}
		if at := message.Location; at != nil {
			diagnostic.File, diagnostic.Line, diagnostic.Column = p.display(at.File), at.Line, jsbuild.Column(at)
		}
		if quoted, isImport := strings.CutPrefix(message.Text, unresolved); isImport {
			if name, err := strconv.Unquote(quoted); err == nil {
				diagnostic.Message = fmt.Sprintf("Module not found: %q; %s", name, whyNotFound(name, diagnostic.File, message.Notes))
			}
		}
		failure.Diagnostics = append(failure.Diagnostics, diagnostic)
	}
	return failure
}

func whyNotFound(name, importer string, notes []api.Note) string {
	noted := func(words string) int {
		return slices.IndexFunc(notes, func(note api.Note) bool { return strings.Contains(note.Text, words) })
	}
	switch {
	case strings.HasPrefix(name, "node:") || noted("built into node") >= 0:
		reason := "Node's modules do not exist here, where code has no files, sockets or processes"
		if index := strings.LastIndex(importer, packagesFolder); index >= 0 {
			return fmt.Sprintf("%s. Replace %s with a package that also works in browsers", reason, packageOf(importer[index+len(packagesFolder):]))
		}
		return reason + ". The mechanics: modules offer HTTP, codecs, UUIDs and random bytes"
	case strings.HasPrefix(name, ".") || strings.HasPrefix(name, "/"):
		return "there is no such file; a path starts from the folder of the file that imports it"
	case strings.Contains(name, ":"):
		return "nothing is downloaded; install the package with npm, and import it by its name"
	case len(notes) > 0 && notes[0].Location != nil:
		// The package is there, and its package.json refuses the path.
		return strings.TrimSuffix(notes[0].Text, ":")
	}
	return fmt.Sprintf("no installed package has it; run npm install %s", packageOf(name))
}

// packageOf returns the package of a path such as @scope/name/file.js.
func packageOf(path string) string {
	parts, count := strings.Split(path, "/"), 1
	if strings.HasPrefix(path, "@") {
		count = min(2, len(parts))
	}
	return strings.Join(parts[:count], "/")
}
