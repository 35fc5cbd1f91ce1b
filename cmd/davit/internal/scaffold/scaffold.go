// Package scaffold writes the folder from which a new Function starts.
package scaffold

import (
	"bytes"
	"embed"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"text/template"

	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/asc"
	"davit.dev/davit/internal/sandbox/js/typings"
)

// The suffix keeps Go and TypeScript from taking the templates for code of ours.
const suffix = ".tmpl"

//go:embed all:templates
var templates embed.FS

// Project is a Function to start.
type Project struct {
	Name string
	// Namespace may be empty.
	Namespace string
	Language  v1alpha1.Language
}

// Entry returns the name of the file that Davit builds.
func (p Project) Entry() string {
	switch p.Language {
	case v1alpha1.LanguageJavaScript:
		return "main.js"
	case v1alpha1.LanguageWASM:
		return "main.go"
	}
	return "main.ts"
}

// Write creates a folder with the project's files. The error for one that exists is fs.ErrExist.
func (p Project) Write(folder string) error {
	files, err := p.files()
	if err != nil {
		return err
	}
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	for name, content := range files {
		file := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(file, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (p Project) files() (map[string][]byte, error) {
	files, err := p.types()
	if err != nil {
		return nil, err
	}
	parsed, err := template.New("").Funcs(template.FuncMap{"yaml": scalar, "packages": asc.Packages}).
		ParseFS(templates, "templates/common/*", path.Join("templates", string(p.Language), "*"))
	if err != nil {
		return nil, err
	}
	for _, file := range parsed.Templates() {
		var text bytes.Buffer
		if err := file.Execute(&text, p); err != nil {
			return nil, err
		}
		files[strings.TrimSuffix(file.Name(), suffix)] = text.Bytes()
	}
	return files, nil
}

// types returns the files that tell an editor what the code can use.
func (p Project) types() (map[string][]byte, error) {
	files := map[string][]byte{}
	switch p.Language {
	case v1alpha1.LanguageAssemblyScript:
		for name, text := range asc.Types() {
			files["types/"+name] = []byte(text)
		}
	case v1alpha1.LanguageJavaScript, v1alpha1.LanguageTypeScript:
		entries, err := fs.ReadDir(typings.Files, ".")
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := entry.Name()
			if strings.HasSuffix(name, ".d.ts") {
				name = "types/" + name
			}
			if files[name], err = typings.Files.ReadFile(entry.Name()); err != nil {
				return nil, err
			}
		}
	}
	return files, nil
}

// scalar quotes a name that YAML would read as something else, such as 404 or no.
func scalar(text string) (string, error) {
	quoted, err := yaml.Marshal(text)
	return strings.TrimSpace(string(quoted)), err
}
