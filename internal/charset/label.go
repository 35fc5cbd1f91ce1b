package charset

import (
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// Label returns the charset that contentType names, "utf-8" if it names none,
// and whether Decode knows it.
func Label(contentType string) (label string, known bool) {
	if label = labelOf(contentType); strings.EqualFold(label, "utf-8") {
		return "utf-8", true
	}
	_, err := htmlindex.Get(label)
	return label, err == nil
}
