// Package plainjson writes JSON that leaves <, > and & as they are, because the
// parsers of small guests often know no \u escapes.
package plainjson

import (
	"bytes"
	"encoding/json"
)

// Marshal is for strings and our own wire types, none of which can fail to encode.
func Marshal(value any) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return bytes.TrimSuffix(text.Bytes(), []byte("\n"))
}
