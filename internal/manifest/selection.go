package manifest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Selection says which manifests to read, as kubectl's flags do.
type Selection struct {
	// Paths holds files, Stdin, and folders, which stand for the YAML and JSON files inside them.
	Paths []string
	// Recursive takes in subfolders, except hidden ones and node_modules.
	Recursive bool
	// Namespace is that of objects which name none. Empty means default.
	Namespace string
	// OnlyNamespace refuses objects that name another one than Namespace, if that is set.
	OnlyNamespace bool
}

// Files lists the files that Read would open now. Why one is missing is for Read to say.
func (s Selection) Files() (files []string) {
	for _, path := range s.Paths {
		if !IsFolder(path) {
			files = append(files, path)
			continue
		}
		inside, _ := s.list(path)
		files = append(files, inside...)
		for _, file := range inside {
			if isKustomization(file) {
				files = append(files, readKustomization(file).files()...)
			}
		}
	}
	return files
}

// IsFolder reports whether a path stands for the files inside it.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return path != Stdin && err == nil && info.IsDir()
}

// list returns the YAML and JSON files of a folder, in order.
func (s Selection) list(folder string) (files []string, err error) {
	// The separator makes the walk enter a folder that is a symbolic link.
	root := folder + string(filepath.Separator)
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		name := strings.ToLower(entry.Name())
		hidden := strings.HasPrefix(name, ".")
		if entry.IsDir() && (!s.Recursive || hidden || name == "node_modules") {
			return fs.SkipDir
		}
		if !entry.IsDir() && !hidden && slices.Contains([]string{".yaml", ".yml", ".json"}, filepath.Ext(name)) {
			files = append(files, path)
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		hint := "; pass -R to read its subfolders"
		if s.Recursive {
			hint = ""
		}
		err = fmt.Errorf("%s holds no .yaml, .yml or .json file%s", folder, hint)
	}
	return files, err
}
