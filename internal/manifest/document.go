package manifest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	yamlnode "go.yaml.in/yaml/v3"
	utiljson "k8s.io/apimachinery/pkg/util/json"
	"sigs.k8s.io/yaml"
)

// chunk is the text of one document.
type chunk struct {
	start Place
	text  []byte
}

// document is a parsed chunk, or an item of a List in one.
type document struct {
	// node counts its lines from the chunk's start.
	chunk
	node  *yamlnode.Node
	value any
	// dropped warns of text that kubectl passes over, and that is not in value.
	dropped []Fault
	// files holds, for a generated object, the file that each field was read from.
	files map[string]string
	// renamed says that kustomize gives a generated object another name.
	renamed bool
}

// split cuts a file into documents, as kubectl does.
func split(file string, text []byte) []chunk {
	if chunks := splitJSON(file, text); chunks != nil {
		return chunks
	}
	chunks := []chunk{{start: Place{file, 1}}}
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if rest, found := bytes.CutPrefix(line, []byte("---")); found {
			chunks = append(chunks, chunk{start: Place{file, number}})
			if trimmed := bytes.TrimSpace(rest); len(trimmed) == 0 || trimmed[0] == '#' {
				line = []byte("\n")
			}
		}
		last := &chunks[len(chunks)-1]
		if len(last.text) <= len("\n") {
			// Files that were joined keep their byte-order marks.
			line = bytes.TrimPrefix(line, []byte(byteOrderMark))
		}
		last.text = append(last.text, line...)
	}
	return chunks
}

// splitJSON returns nil unless text is a stream of JSON values.
func splitJSON(file string, text []byte) []chunk {
	var chunks []chunk
	line, counted := 1, 0
	for decoder := json.NewDecoder(bytes.NewReader(text)); ; {
		var value json.RawMessage
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			return chunks
		} else if err != nil {
			return nil
		}
		offset := int(decoder.InputOffset()) - len(value)
		line += bytes.Count(text[counted:offset], []byte("\n"))
		counted = offset
		chunks = append(chunks, chunk{Place{file, line}, value})
	}
}

// parse takes the value from the parser that kubectl uses, whose reading of
// words such as "yes" is the one that counts, and the lines from another.
func (c chunk) parse() (document, error) {
	doc := document{chunk: c, node: &yamlnode.Node{Line: 1}}
	if line, _, _ := bytes.Cut(c.text, []byte("\n")); bytes.HasPrefix(line, []byte("---")) && len(bytes.TrimSpace(line)) > len("---") {
		return doc, c.syntaxFault("only a comment may follow --- on its line")
	}
	var root yamlnode.Node
	if decoder := yamlnode.NewDecoder(bytes.NewReader(c.text)); decoder.Decode(&root) == nil && len(root.Content) > 0 {
		doc.node = root.Content[0]
		// Only this parser notices a key that is given twice, or text after the document's end.
		if repeated, ok := errors.AsType[*yamlnode.TypeError](root.Decode(new(any))); ok {
			for _, message := range repeated.Errors {
				doc.dropped = append(doc.dropped, c.locate(message+"; kubectl keeps the last value, so "+repeatRemedy(message)).AsWarning())
			}
		}
		if err := decoder.Decode(new(yamlnode.Node)); err != nil && !errors.Is(err, io.EOF) {
			const remedy = "; kubectl ignores the rest of this document, so check the indentation, or separate documents with ---"
			doc.dropped = append(doc.dropped, c.locate(strings.TrimPrefix(err.Error(), "yaml: ")+remedy).AsWarning())
		}
	}
	text := c.text
	if !json.Valid(text) {
		var err error
		if text, err = yaml.YAMLToJSON(text); err != nil {
			return doc, c.syntaxFault(strings.TrimPrefix(err.Error(), "yaml: "))
		}
	}
	if err := utiljson.Unmarshal(text, &doc.value); err != nil {
		return doc, c.syntaxFault(err.Error())
	}
	return doc, nil
}

func repeatRemedy(message string) string {
	if strings.Contains(message, `key "apiVersion"`) || strings.Contains(message, `key "kind"`) {
		return "put --- between two objects"
	}
	return "remove one"
}

func (c chunk) syntaxFault(message string) error {
	fault := c.locate(message)
	fault.Message = "invalid YAML or JSON: " + fault.Message + yamlRemedy(c.text, fault.Line-c.start.Line+1)
	return fault
}

// locate makes the lines in a parser's message count from the file's start.
func (c chunk) locate(message string) Fault {
	message = regexp.MustCompile(`\bline \d+`).ReplaceAllStringFunc(message, func(mention string) string {
		line, _ := strconv.Atoi(strings.TrimPrefix(mention, "line "))
		return fmt.Sprint("line ", c.start.Line+line-1)
	})
	place := c.start
	if _, err := fmt.Sscanf(message, "line %d:", &place.Line); err == nil {
		_, message, _ = strings.Cut(message, ": ")
	}
	return Fault{Place: place, Message: message}
}

// find returns the place and node of a field such as spec.endpoints[0].name,
// or those of the nearest parent that the document has.
func (d document) find(path string) (Place, *yamlnode.Node) {
	node, line := d.node, d.node.Line
	for path != "" {
		key, value, rest := child(node, strings.TrimPrefix(path, "."))
		if value == nil {
			break
		}
		node, line, path = cmp.Or(value.Alias, value), key.Line, rest
	}
	return Place{d.start.File, d.start.Line + line - 1}, node
}

// child follows the first step of path. Keys may hold dots, so it tries the
// node's own keys on the path and does not cut the path up.
func child(node *yamlnode.Node, path string) (key, value *yamlnode.Node, rest string) {
	if node.Kind == yamlnode.SequenceNode {
		var index int
		if _, err := fmt.Sscanf(path, "[%d]", &index); err != nil || index < 0 || index >= len(node.Content) {
			return nil, nil, ""
		}
		_, rest, _ = strings.Cut(path, "]")
		return node.Content[index], node.Content[index], rest
	}
	// Of a repeated key, the last one counts.
	for i := len(node.Content) - 2; i >= 0; i -= 2 {
		key = node.Content[i]
		for _, step := range []string{key.Value, "[" + key.Value + "]"} {
			if rest, found := strings.CutPrefix(path, step); found && (rest == "" || rest[0] == '.' || rest[0] == '[') {
				return key, node.Content[i+1], rest
			}
		}
	}
	return nil, nil, ""
}

// part returns the document's field at path as a document without a value.
func (d document) part(path string) document {
	_, node := d.find(path)
	return document{chunk: d.chunk, node: node}
}

// faultf returns a fault at the line of a field.
func (d document) faultf(path, format string, args ...any) Fault {
	place, _ := d.find(path)
	return Fault{Place: place, Message: fmt.Sprintf(format, args...)}
}
