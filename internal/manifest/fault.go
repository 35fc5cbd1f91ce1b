package manifest

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	yamlnode "go.yaml.in/yaml/v3"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
)

// Place is a line of a file, counted from 1.
type Place struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Fault is something wrong in a user's file. Its place is zero where unknown.
type Fault struct {
	Place
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
	// Warning marks what a cluster may accept, but the user may not have meant.
	Warning bool `json:"warning,omitempty"`
}

// AsWarning returns the fault as a warning.
func (f Fault) AsWarning() Fault {
	f.Warning = true
	return f
}

// Error has the form that editors and CI systems link to the line.
func (f Fault) Error() string {
	text := f.Message
	if f.Warning {
		text = "warning: " + text
	}
	switch {
	case f.Line == 0:
		return text
	case f.Column == 0:
		return fmt.Sprintf("%s: %s", f.Place, text)
	}
	return fmt.Sprintf("%s:%d: %s", f.Place, f.Column, text)
}

// Faults lists the errors that were joined into err.
func Faults(err error) (faults []Fault) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			faults = append(faults, Faults(part)...)
		}
	} else if fault, ok := errors.AsType[Fault](err); ok {
		faults = append(faults, fault)
	} else if err != nil {
		faults = append(faults, Fault{Message: err.Error()})
	}
	return faults
}

// Object is a pointer to an object of a Set.
type Object interface {
	metav1.Object
	runtime.Object
}

// Pointer lets generic code treat the items of a Set's lists as Objects.
type Pointer[T any] interface {
	*T
	Object
}

type identity struct{ kind, namespace, name string }

func identify(object Object) identity {
	return identity{object.GetObjectKind().GroupVersionKind().Kind, object.GetNamespace(), object.GetName()}
}

// label names an object as its author knows it, without a generated suffix.
func label(object Object) string {
	return strings.TrimSpace(identify(object).kind + " " + cmp.Or(object.GetGenerateName(), object.GetName()))
}

// Faultf returns a fault at the line of an object's field, such as spec.endpoints[0].
func (s *Set) Faultf(object Object, field, format string, args ...any) Fault {
	return s.documents[identify(object)].faultf(field, "%s: %s", label(object), fmt.Sprintf(format, args...))
}

// Position returns where a line and column of the text in a field stand in the
// user's files. It can tell for a literal block, and for a file that a
// kustomization names.
func (s *Set) Position(object Object, field string, line, column int) (_ Place, _ int, known bool) {
	doc := s.documents[identify(object)]
	if file, generated := doc.files[field]; generated {
		return Place{file, line}, column, true
	}
	_, node := doc.find(field)
	if node.Style&yamlnode.LiteralStyle == 0 {
		return Place{}, 0, false
	}
	inner, outer := strings.Split(strings.TrimSuffix(node.Value, "\n"), "\n"), strings.Split(string(doc.text), "\n")
	if line > len(inner) {
		// A compiler that misses a closing bracket points past the end.
		line, column = len(inner), len(inner[len(inner)-1])+1
	}
	index := node.Line + line - 1
	if index >= len(outer) || !strings.HasSuffix(outer[index], inner[line-1]) {
		return Place{}, 0, false
	}
	return Place{doc.start.File, doc.start.Line + index}, column + len(outer[index]) - len(inner[line-1]), true
}
