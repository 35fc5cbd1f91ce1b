package names

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"
)

const hashLength = 10

// Child returns the name "parent-suffix" as a DNS label, which every kind
// accepts, Jobs included. A parent that is too long or has dots is replaced by
// its start and its hash, so different parents keep different children. The
// suffix must be a DNS label of at most 40 characters.
func Child(parent, suffix string) string {
	room := validation.DNS1123LabelMaxLength - len(suffix) - 1
	if len(parent) > room || strings.Contains(parent, ".") {
		parent = abbreviate(parent, room)
	}
	return parent + "-" + suffix
}

// LabelValue returns an object's name as a label value: the name itself, or
// its start and its hash if it is too long.
func LabelValue(name string) string {
	if len(name) <= validation.DNS1123LabelMaxLength {
		return name
	}
	return abbreviate(name, validation.DNS1123LabelMaxLength)
}

func abbreviate(name string, room int) string {
	sum := sha256.Sum256([]byte(name))
	start := name[:min(len(name), room-hashLength-1)]
	return strings.ReplaceAll(start, ".", "-") + "-" + hex.EncodeToString(sum[:])[:hashLength]
}
