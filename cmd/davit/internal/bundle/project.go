package bundle

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/evanw/esbuild/pkg/api"

	"davit.dev/davit/internal/manifest"
)

const packagesFolder = "node_modules/"

// project answers esbuild's questions about files, and notes which it reads.
type project struct {
	entry Entry
	// These paths are absolute and free of symbolic links, as esbuild's are.
	entryFile, folder, workingFolder string
	// onDisk is false for standard input and pipes.
	onDisk bool

	mutex sync.Mutex
	// imported lists the files read besides the entry.
	imported []string
	// needsImport is set by an import statement, even one that finds no file.
	needsImport bool
}

func newProject(entry Entry) (*project, error) {
	working, err := os.Getwd()
	if err == nil {
		working, err = filepath.EvalSymlinks(working)
	}
	if err != nil {
		return nil, fmt.Errorf("finding the working folder: %w", err)
	}
	p := &project{entry: entry, workingFolder: working, entryFile: filepath.Join(working, filepath.Base(entry.Path))}
	if info, err := os.Stat(entry.Path); err == nil && info.Mode().IsRegular() {
		if p.entryFile, err = filepath.EvalSymlinks(entry.Path); err != nil {
			return nil, fmt.Errorf("locating %s: %w", entry.Path, err)
		}
		if !filepath.IsAbs(p.entryFile) {
			p.entryFile = filepath.Join(working, p.entryFile)
		}
		p.onDisk = true
	}
	p.folder = filepath.Dir(p.entryFile)
	return p, nil
}

// isOneFile also holds when an import() or a require() finds nothing: in a
// Function of one file those fail when they run, where code may expect it.
func (p *project) isOneFile() bool { return !p.needsImport && len(p.imported) == 0 }

func (p *project) setup(build api.PluginBuild) {
	build.OnResolve(api.OnResolveOptions{Filter: ".*"}, p.resolve)
	build.OnLoad(api.OnLoadOptions{Filter: ".*", Namespace: "file"}, p.load)
}

// resolve returns an empty result to leave a path to esbuild, which follows
// package.json and tsconfig.json.
func (p *project) resolve(args api.OnResolveArgs) (api.OnResolveResult, error) {
	switch {
	case args.Kind == api.ResolveEntryPoint && !p.onDisk:
		return api.OnResolveResult{Path: p.entryFile, Namespace: "file"}, nil
	case strings.HasPrefix(args.Path, "mechanics:"):
		return api.OnResolveResult{Path: args.Path, External: true}, nil
	case args.Kind != api.ResolveJSImportStatement:
		return api.OnResolveResult{}, nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.needsImport = true
	if strings.HasPrefix(args.Path, "https://") || strings.HasPrefix(args.Path, "http://") {
		// esbuild would leave these for a browser to fetch.
		return api.OnResolveResult{}, fmt.Errorf("%s%q", unresolved, args.Path)
	}
	return api.OnResolveResult{}, nil
}

func (p *project) load(args api.OnLoadArgs) (api.OnLoadResult, error) {
	if args.Path == p.entryFile {
		entry := api.OnLoadResult{Contents: new(string(p.entry.Code)), Loader: api.LoaderJS, ResolveDir: p.folder}
		if p.entry.TypeScript {
			entry.Loader = api.LoaderTS
		}
		return entry, nil
	}
	p.mutex.Lock()
	p.imported = append(p.imported, args.Path)
	p.mutex.Unlock()

	if reason, refused := refusedExtensions[filepath.Ext(args.Path)]; refused {
		return api.OnLoadResult{}, fmt.Errorf("cannot import %s: %s", p.display(args.Path), reason)
	}
	if strings.Contains(args.Path, "/"+packagesFolder) {
		return api.OnLoadResult{}, nil
	}
	text, err := manifest.ReadText(args.Path, nil)
	return api.OnLoadResult{Contents: new(string(text)), Loader: api.LoaderDefault}, err
}

// withoutOuterFolders shortens the labels that esbuild gives to files outside
// the entry's folder. The way to a linked package differs between machines.
func (p *project) withoutOuterFolders(code []byte) []byte {
	var pairs []string
	for _, file := range p.imported {
		label, err := filepath.Rel(p.folder, file)
		if err != nil || filepath.IsLocal(label) {
			continue
		}
		short := filepath.Base(label)
		if index := strings.LastIndex(label, packagesFolder); index >= 0 {
			short = label[index:]
		}
		pairs = append(pairs, "// "+label+"\n", "// "+short+"\n", methodLabel(label), methodLabel(short))
	}
	return []byte(strings.NewReplacer(pairs...).Replace(string(code)))
}

// methodLabel spells a path as esbuild does where it names a CommonJS wrapper.
func methodLabel(path string) string {
	var label strings.Builder
	for _, char := range path {
		switch {
		case char > 0xFFFF:
			fmt.Fprintf(&label, `\u{%X}`, char)
		case char > 0xFF:
			fmt.Fprintf(&label, `\u%04X`, char)
		case char > '~':
			fmt.Fprintf(&label, `\x%02X`, char)
		default:
			label.WriteRune(char)
		}
	}
	return `"` + label.String() + `"(`
}

// display returns the name by which the user knows a file. A relative one is
// taken from the entry's folder.
func (p *project) display(file string) string {
	if !filepath.IsAbs(file) {
		file = filepath.Join(p.folder, file)
	}
	if file == p.entryFile {
		return p.entry.Path
	}
	if relative, err := filepath.Rel(p.workingFolder, file); err == nil && !filepath.IsAbs(p.entry.Path) {
		return relative
	}
	return file
}
