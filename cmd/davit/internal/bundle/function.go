package bundle

import (
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/cmd/davit/internal/terminal"
	"davit.dev/davit/internal/manifest"
)

// Function is what goes into a manifest. Defaults are left to the cluster.
type Function struct {
	Name, Namespace, Language, Source string
	// Endpoints are NAME or NAME=ENDPOINTCONFIG.
	Endpoints []string
}

// JSON returns the manifest, or the reasons why a cluster would refuse it.
func (f Function) JSON() (string, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "    ")
	if err := encoder.Encode(f.object()); err != nil {
		return "", err
	}
	if _, err := manifest.Read(manifest.Selection{Paths: []string{manifest.Stdin}}, strings.NewReader(terminal.Escape(text.String()))); err != nil {
		// These places are in a text that the user never sees.
		return "", errors.New(regexp.MustCompile(`(?m)^<stdin>:\d+: `).ReplaceAllString(err.Error(), ""))
	}
	return text.String(), nil
}

// YAML returns the manifest with the source line by line, as Git shows it best.
// The YAML library would quote it whole for one emoji or trailing space.
func (f Function) YAML() (string, error) {
	source := f.Source
	f.Source = ""
	head, err := yaml.Marshal(f.object())
	if err != nil {
		return "", err
	}
	// Keys are sorted, so the source comes last.
	text := strings.TrimSuffix(string(head), `""`+"\n")
	block := terminal.Escape(text + literalBlock(source))
	var read v1alpha1.Function
	if yaml.Unmarshal([]byte(block), &read) == nil && read.Spec.Source == source {
		return block, nil
	}
	// A block cannot hold control characters. Go's escapes are all YAML's too.
	return text + strconv.Quote(source) + "\n", nil
}

func literalBlock(source string) string {
	var block strings.Builder
	block.WriteString("|")
	if strings.HasPrefix(strings.TrimLeft(source, "\n"), " ") {
		block.WriteString("2")
	}
	if !strings.HasSuffix(source, "\n") {
		block.WriteString("-")
	} else if strings.HasSuffix(source, "\n\n") {
		block.WriteString("+")
	}
	block.WriteString("\n")
	for line := range strings.Lines(source) {
		if line != "\n" {
			block.WriteString("    ")
		}
		block.WriteString(line)
	}
	return block.String()
}

func (f Function) object() map[string]any {
	metadata := map[string]any{"name": f.Name}
	if f.Namespace != "" {
		metadata["namespace"] = f.Namespace
	}
	spec := map[string]any{"language": f.Language, "source": f.Source}
	var bindings []map[string]any
	for _, endpoint := range f.Endpoints {
		name, config, renamed := strings.Cut(endpoint, "=")
		binding := map[string]any{"name": name}
		if renamed {
			binding["endpointConfigRef"] = map[string]any{"name": config}
		}
		bindings = append(bindings, binding)
	}
	if bindings != nil {
		spec["endpoints"] = bindings
	}
	return map[string]any{"apiVersion": v1alpha1.GroupVersion.String(), "kind": "Function", "metadata": metadata, "spec": spec}
}
