// Package manifest reads users' files. It treats Kubernetes manifests as a
// cluster would, with the same defaults and validation, and needs no cluster.
package manifest

import (
	"bytes"
	"cmp"
	"errors"
	"io"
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

	// Drafts are refused Functions, cut down to their language and inline
	// source, whose faults are worth reporting in the same pass.
	Drafts []v1alpha1.Function
	// Warnings are about what kubectl would drop without a word, and about
	// objects that only some ways of applying them get in.
	Warnings []Fault

	documents map[identity]document
}

// Defines reports whether the files hold an object, even a refused one.
func (s *Set) Defines(kind, namespace, name string) bool {
	_, found := s.documents[identity{kind, namespace, name}]
	return found
}

// reader fills a Set.
type reader struct {
	*Set
	Selection
	// namespace is that of objects which name none.
	namespace string
}

// Read reads manifests, passing over kinds that Davit has no use for. The error
// joins every fault, and the Set holds the objects that have none.
func Read(selection Selection, stdin io.Reader) (*Set, error) {
	r := reader{&Set{documents: map[identity]document{}}, selection, cmp.Or(selection.Namespace, corev1.NamespaceDefault)}
	var faults []error
	for _, path := range selection.Paths {
		if IsFolder(path) {
			files, err := selection.list(path)
			faults = append(faults, err)
			for _, file := range files {
				faults = append(faults, r.readFromFolder(file))
			}
			continue
		}
		text, err := ReadText(path, stdin)
		if err == nil {
			err = r.addFile(displayName(path), text)
		}
		faults = append(faults, err)
	}
	return r.Set, errors.Join(faults...)
}

func (r reader) readFromFolder(path string) error {
	text, err := ReadText(path, nil)
	if err != nil {
		return err
	}
	r.namespace = cmp.Or(namespaceIn(filepath.Dir(path)), r.namespace)
	switch {
	case isKustomization(path) && !isMalformed(path, text):
		return r.addGenerated(readKustomization(path))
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

func (r reader) addFile(file string, text []byte) error {
	var faults []error
	for _, part := range split(file, text) {
		doc, err := part.parse()
		if err == nil {
			r.Warnings = append(r.Warnings, doc.dropped...)
			err = r.add(doc)
		}
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}
