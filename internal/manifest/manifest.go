// Package manifest reads users' files. It treats Kubernetes manifests as a
// cluster would, with the same defaults and validation, and needs no cluster.
package manifest

import (
	"cmp"
	"errors"
	"io"
	"slices"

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
	// Unread warns of text that is in no object, such as the first value of a repeated key.
	Unread []Fault
	// Warnings are about objects that work here, but that only some ways of applying them get into a cluster.
	Warnings []Fault

	documents map[identity]document
	// others counts the objects of kinds that Davit has no use for.
	others int
}

// Defines reports whether the files hold an object, even a refused one.
func (s *Set) Defines(kind, namespace, name string) bool {
	_, found := s.documents[identity{kind, namespace, name}]
	return found
}

// Empty reports whether the files hold no object of any kind.
func (s *Set) Empty() bool { return len(s.documents)+s.others == 0 }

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
			faults = append(faults, r.readFolder(path))
			continue
		}
		text, err := r.readText(path, stdin)
		if err == nil {
			err = r.addFile(displayName(path), text)
		}
		faults = append(faults, err)
	}
	r.warnOfRenamedSources()
	return r.Set, errors.Join(faults...)
}

// readText is ReadText, with a warning for the one encoding that kubectl does not share.
func (r reader) readText(path string, stdin io.Reader) ([]byte, error) {
	data, err := ReadFile(path, stdin)
	if err != nil {
		return nil, err
	}
	if utf16Order(data) != nil && slices.Contains(data[:2], 0) {
		r.Warnings = append(r.Warnings, Fault{Place: Place{displayName(path), 1}, Warning: true,
			Message: "kubectl cannot read UTF-16 without a byte-order mark; save the file as UTF-8"})
	}
	return decodeText(path, data)
}

func (r reader) addFile(file string, text []byte) error {
	var faults []error
	for _, part := range split(file, text) {
		doc, err := part.parse()
		if err == nil {
			r.Unread = append(r.Unread, doc.dropped...)
			err = r.add(doc)
		}
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}
