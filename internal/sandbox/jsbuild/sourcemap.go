package jsbuild

import (
	"encoding/json"
	"fmt"
	"net/url"
	"path"
	"strings"

	"davit.dev/davit/internal/sandbox/js"
)

// adaptSourceMap turns esbuild's map into the one that js.Artifact describes,
// for code that follows headerLines lines of wrapper.
func adaptSourceMap(encoded []byte, file string, headerLines int) ([]byte, error) {
	var sourceMap struct {
		Version  int      `json:"version"`
		Sources  []string `json:"sources"`
		Mappings string   `json:"mappings"`
	}
	if err := json.Unmarshal(encoded, &sourceMap); err != nil {
		return nil, fmt.Errorf("reading esbuild's source map: %w", err)
	}
	for i, source := range sourceMap.Sources {
		sourceMap.Sources[i] = js.InternalSource + "link"
		if strings.HasPrefix(source, userNamespace+":") {
			sourceMap.Sources[i] = url.QueryEscape(path.Base(file)) // goja reads it as a URL
		}
	}
	sourceMap.Mappings = strings.Repeat(";", headerLines) + countColumnsFromOne(sourceMap.Mappings)
	return json.Marshal(sourceMap)
}

// countColumnsFromOne moves every column one to the right. Mappings hold
// differences, so only the starting points change: each line's generated
// column, and the first source column of all.
func countColumnsFromOne(mappings string) string {
	const generatedColumn, sourceColumn = 0, 3
	lines := strings.Split(mappings, ";")
	first := true
	for i, line := range lines {
		if line == "" {
			continue
		}
		lines[i] = incrementField(line, generatedColumn)
		if first {
			lines[i], first = incrementField(lines[i], sourceColumn), false
		}
	}
	return strings.Join(lines, ";")
}

// incrementField adds one to a field of the first segment, which must not be
// negative. A field is a base64 VLQ: five bits a digit, least significant
// first, a sixth bit that says more digits follow, and the sign in the lowest bit.
func incrementField(segments string, field int) string {
	const (
		digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
		more   = 1 << 5
	)
	start, end, value := 0, 0, 0
	for range field + 1 {
		start, value = end, 0
		for digit := more; digit&more != 0; end++ {
			digit = strings.IndexByte(digits, segments[end])
			value |= digit &^ more << (5 * (end - start))
		}
	}
	var encoded []byte
	for value += 1 << 1; value >= more; value >>= 5 {
		encoded = append(encoded, digits[value%more|more])
	}
	return segments[:start] + string(append(encoded, digits[value])) + segments[end:]
}
