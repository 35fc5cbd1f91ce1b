// Package salvage lets Davit read every object that an API server can store.
//
// A client decodes a list, or a watch, all or nothing, so one object that Go's
// types cannot hold would hide every tenant's. Such objects exist: JSON that
// nests as deeply as the decoder allows, or a number that was stored before the
// schema bounded it. This package repairs them on their way in, and says what
// was wrong, so that their status can.
package salvage

import (
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

// Fault says what had to be repaired in an object's spec, and how to correct
// it. It is "" for an object that was read as it is stored.
func Fault(object metav1.Object) string { return object.GetAnnotations()[names.AnnotationUnreadable] }

// TooDeep reports whether JSON text nests deeper than a call's input or output may.
func TooDeep(text []byte) bool {
	if len(text) <= guest.MaxJSONDepth {
		return false
	}
	var scan scanner
	for _, char := range text {
		if scan.step(char); scan.depth > guest.MaxJSONDepth {
			return true
		}
	}
	return false
}

// scanner follows the nesting of JSON text, which unlike a decoder it can do at any depth.
type scanner struct {
	depth             int
	inString, escaped bool
}

func (s *scanner) step(char byte) {
	switch {
	case s.escaped:
		s.escaped = false
	case s.inString:
		s.inString, s.escaped = char != '"', char == '\\'
	case char == '"':
		s.inString = true
	case char == '{' || char == '[':
		s.depth++
	case char == '}' || char == ']':
		s.depth--
	}
}
