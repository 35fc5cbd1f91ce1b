// Package watch tells when manifests change on disk. It polls, because events
// miss edits behind symbolic links and on shared file systems.
package watch

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

const interval = 100 * time.Millisecond

// Files watches files, and the YAML and JSON files directly inside folders.
type Files struct {
	paths    []string
	manifest *regexp.Regexp
	reported string
}

// New returns a watch that reports the changes made from now on.
func New(paths []string) *Files {
	files := &Files{paths: paths, manifest: regexp.MustCompile(`(?i)^[^.].*\.(ya?ml|json)$`)}
	files.reported = files.stamp()
	return files
}

// Wait returns true once the files have changed and come to rest, so that a
// half-written one is not read. It returns false when ctx ends.
func (f *Files) Wait(ctx context.Context) bool {
	for previous := f.reported; ; {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(interval):
		}
		current := f.stamp()
		if current == previous && current != f.reported {
			f.reported = current
			return true
		}
		previous = current
	}
}

// stamp describes the files that exist. Why one does not is for its reader to say.
func (f *Files) stamp() string {
	var stamp strings.Builder
	add := func(path string) {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			fmt.Fprintln(&stamp, path, info.Size(), info.Mode(), info.ModTime().UnixNano())
		}
	}
	for _, path := range f.paths {
		add(path)
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			continue
		}
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			if f.manifest.MatchString(entry.Name()) {
				add(filepath.Join(path, entry.Name()))
			}
		}
	}
	return stamp.String()
}
