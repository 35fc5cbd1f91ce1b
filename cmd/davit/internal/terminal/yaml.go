package terminal

import (
	"strings"

	yamlnode "go.yaml.in/yaml/v3"
	"sigs.k8s.io/yaml"
)

// YAML converts JSON to YAML whose value Escape does not change.
func YAML(json []byte) (string, error) {
	text, err := yaml.JSONToYAML([]byte(Escape(string(json))))
	if err != nil || Escape(string(text)) == string(text) {
		return string(text), err
	}
	var root yamlnode.Node
	if err := yamlnode.Unmarshal(text, &root); err != nil {
		return "", err
	}
	quoteUnsafe(&root)
	var quoted strings.Builder
	encoder := yamlnode.NewEncoder(&quoted)
	encoder.SetIndent(2)
	if err := encoder.Encode(&root); err != nil {
		return "", err
	}
	err = encoder.Close()
	return quoted.String(), err
}

// quoteUnsafe picks the only style in which YAML reads \uXXXX as a character.
func quoteUnsafe(node *yamlnode.Node) {
	if Escape(node.Value) != node.Value {
		node.Style = yamlnode.DoubleQuotedStyle
	}
	for _, child := range node.Content {
		quoteUnsafe(child)
	}
}
