package manifest

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"davit.dev/davit/api/v1alpha1"
)

// chartFile marks the folder of a Helm chart.
const chartFile = "Chart.yaml"

func (r reader) readFolder(folder string) error {
	files, err := r.list(folder)
	faults := []error{err}
	for _, file := range r.withoutFragments(files) {
		faults = append(faults, r.readFromFolder(file))
	}
	return errors.Join(faults...)
}

// withoutFragments leaves out the files that only kustomize or Helm can make objects of.
func (r reader) withoutFragments(files []string) []string {
	var charts, fragments []string
	for _, file := range files {
		if filepath.Base(file) == chartFile {
			charts = append(charts, filepath.Dir(file))
			r.Unread = append(r.Unread, Fault{Place: Place{file, 1}, Warning: true,
				Message: "this chart is passed over; pipe helm template to -f -"})
		} else if isKustomization(file) {
			k := readKustomization(file)
			for _, patch := range k.patchFiles() {
				r.Unread = append(r.Unread, Fault{Place: Place{patch, 1}, Warning: true,
					Message: "this patch is passed over; pipe kubectl kustomize to -f -"})
			}
			fragments = slices.Concat(fragments, k.patchFiles(), k.paths(k.Configurations))
		}
	}
	return slices.DeleteFunc(files, func(file string) bool {
		return slices.Contains(fragments, file) || slices.ContainsFunc(charts, func(chart string) bool {
			inside, err := filepath.Rel(chart, file)
			return err == nil && filepath.IsLocal(inside)
		})
	})
}

func (r reader) readFromFolder(path string) error {
	text, err := r.readText(path, nil)
	if err != nil {
		return err
	}
	r.namespace = cmp.Or(namespaceIn(filepath.Dir(path)), r.namespace)
	switch {
	case isKustomization(path) && !isMalformed(path, text):
		k := readKustomization(path)
		return errors.Join(k.faults(), r.addGenerated(k))
	case isForeign(path, text):
		return nil
	}
	return r.addFile(path, text)
}

// isForeign tells the other files of a project's folder, such as tsconfig.json,
// from manifests. Broken YAML may be either, so it is read and reported. Broken
// JSON is not, because many tools allow comments in theirs.
func isForeign(path string, text []byte) bool {
	for _, sign := range []string{"apiVersion", "kind:", v1alpha1.GroupVersion.String()} {
		if bytes.Contains(text, []byte(sign)) {
			return false
		}
	}
	if bytes.Contains(text, []byte(`"kind"`)) && bytes.Contains(text, []byte(`"metadata"`)) {
		return false
	}
	return strings.EqualFold(filepath.Ext(path), ".json") || !isMalformed(path, text)
}

func isMalformed(path string, text []byte) bool {
	return slices.ContainsFunc(split(path, text), func(part chunk) bool {
		_, err := part.parse()
		return err != nil
	})
}
