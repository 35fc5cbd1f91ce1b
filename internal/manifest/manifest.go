// Package manifest reads users' files. It treats Kubernetes manifests as a
// cluster would, with the same defaults and validation, and needs no cluster.
package manifest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
)

// Set holds the objects of some manifests, defaulted and valid, in the order
// of their files. Each has a name, and all but Tenants have a namespace.
type Set struct {
	Functions       []v1alpha1.Function
	EndpointConfigs []v1alpha1.EndpointConfig
	Executions      []v1alpha1.Execution
	CronExecutions  []v1alpha1.CronExecution
	Tenants         []v1alpha1.Tenant
	Secrets         []corev1.Secret
	ConfigMaps      []corev1.ConfigMap

	places map[identity]Place
}

type identity struct{ kind, namespace, name string }

// Place returns where an object of the Set starts.
func (s *Set) Place(kind, namespace, name string) Place {
	return s.places[identity{kind, namespace, name}]
}

// Read reads the manifests at paths. A path is a file, Stdin, or a folder,
// which stands for the YAML and JSON files directly inside it. Kinds that
// Davit has no use for are passed over. The error lists every fault, one a line.
func Read(paths []string, stdin io.Reader) (*Set, error) {
	set := &Set{places: map[identity]Place{}}
	var faults []error
	for _, path := range paths {
		if info, err := os.Stat(path); path != Stdin && err == nil && info.IsDir() {
			faults = append(faults, set.readFolder(path))
			continue
		}
		text, err := ReadText(path, stdin)
		if err == nil {
			err = set.addFile(displayName(path), text)
		}
		faults = append(faults, err)
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	return set, nil
}

func (s *Set) readFolder(folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool { return !isManifestFile(entry) })
	if len(entries) == 0 {
		return fmt.Errorf("%s holds no .yaml, .yml or .json file; subfolders are not read", folder)
	}
	var faults []error
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		text, err := ReadText(path, nil)
		if err == nil && !isForeign(path, text) {
			err = s.addFile(path, text)
		}
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}

// isForeign tells the other files of a project's folder, such as tsconfig.json,
// from manifests. Broken YAML may be either, so it is read and reported. Broken
// JSON is not, because many tools allow comments in theirs.
func isForeign(path string, text []byte) bool {
	if bytes.Contains(text, []byte("apiVersion")) || bytes.Contains(text, []byte("kind:")) {
		return false
	}
	return strings.EqualFold(filepath.Ext(path), ".json") || !slices.ContainsFunc(split(path, text), chunk.malformed)
}

func isManifestFile(entry os.DirEntry) bool {
	name := strings.ToLower(entry.Name())
	return !entry.IsDir() && !strings.HasPrefix(name, ".") &&
		slices.Contains([]string{".yaml", ".yml", ".json"}, filepath.Ext(name))
}

func (s *Set) addFile(file string, text []byte) error {
	var faults []error
	for _, part := range split(file, text) {
		doc, err := part.parse()
		if err == nil {
			err = s.add(doc)
		}
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}
