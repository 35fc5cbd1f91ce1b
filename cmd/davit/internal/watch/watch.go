// Package watch tells when manifests change on disk. It polls, because events
// miss edits behind symbolic links and on shared file systems.
package watch

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"
)

const interval = 100 * time.Millisecond

// Files watches a changing list of files.
type Files struct {
	list     func() []string
	reported string
}

// New returns a watch that reports the changes made from now on.
func New(list func() []string) *Files {
	files := &Files{list: list}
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
	for _, path := range f.list() {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			fmt.Fprintln(&stamp, path, info.Size(), info.Mode(), info.ModTime().UnixNano())
		}
	}
	return stamp.String()
}
