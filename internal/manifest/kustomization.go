package manifest

import (
	"encoding/base64"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"sigs.k8s.io/yaml"
)

// kustomization is the part of a kustomization.yaml that lets a Function keep
// its code in a file, and that tells objects from patches. Judging the rest is kustomize's business.
type kustomization struct {
	Namespace             string           `json:"namespace"`
	ConfigMapGenerator    []generator      `json:"configMapGenerator"`
	GeneratorOptions      generatorOptions `json:"generatorOptions"`
	Resources             []string         `json:"resources"`
	Configurations        []string         `json:"configurations"`
	Patches               []patch          `json:"patches"`
	PatchesJSON6902       []patch          `json:"patchesJson6902"`
	PatchesStrategicMerge []string         `json:"patchesStrategicMerge"`

	doc document
}

type generator struct {
	Name      string           `json:"name"`
	Namespace string           `json:"namespace"`
	Behavior  string           `json:"behavior"`
	Files     []string         `json:"files"`
	Literals  []string         `json:"literals"`
	Envs      []string         `json:"envs"`
	Options   generatorOptions `json:"options"`
}

type generatorOptions struct {
	DisableNameSuffixHash bool `json:"disableNameSuffixHash"`
}

// patch has no Path if it is written in place.
type patch struct {
	Path string `json:"path"`
}

// plain reports whether files alone make up the ConfigMap.
func (g generator) plain() bool {
	return len(g.Literals)+len(g.Envs) == 0 && (g.Behavior == "" || g.Behavior == "create")
}

var kustomizationNames = []string{"kustomization.yaml", "kustomization.yml"}

func isKustomization(path string) bool {
	return slices.Contains(kustomizationNames, filepath.Base(path))
}

// readKustomization returns the zero value for a file that is missing or broken.
func readKustomization(path string) (k kustomization) {
	text, err := ReadText(path, nil)
	if err == nil {
		k.doc, err = chunk{Place{path, 1}, text}.parse()
	}
	if err != nil || yaml.Unmarshal(text, &k) != nil {
		return kustomization{}
	}
	return k
}

// namespaceIn returns the namespace that a folder's kustomization sets, if any.
func namespaceIn(folder string) string {
	for _, name := range kustomizationNames {
		if namespace := readKustomization(filepath.Join(folder, name)).Namespace; namespace != "" {
			return namespace
		}
	}
	return ""
}

// entry splits an item of a generator's files, which is "file" or "key=file".
func (k kustomization) entry(item string) (key, path string) {
	key, file, named := strings.Cut(item, "=")
	if !named {
		key, file = filepath.Base(item), item
	}
	return key, k.path(file)
}

func (k kustomization) path(file string) string {
	return filepath.Join(filepath.Dir(k.doc.start.File), file)
}

func (k kustomization) paths(files []string) (paths []string) {
	for _, file := range files {
		paths = append(paths, k.path(file))
	}
	return paths
}

func (k kustomization) patchFiles() []string {
	files := slices.Clone(k.PatchesStrategicMerge)
	for _, patch := range slices.Concat(k.Patches, k.PatchesJSON6902) {
		files = append(files, patch.Path)
	}
	return k.paths(slices.DeleteFunc(files, func(file string) bool { return file == "" || strings.Contains(file, "\n") }))
}

func (k kustomization) files() (paths []string) {
	for _, generator := range k.ConfigMapGenerator {
		for _, item := range generator.Files {
			_, path := k.entry(item)
			paths = append(paths, path)
		}
	}
	return paths
}

// addGenerated adds the ConfigMaps that a kustomization makes of files.
func (r reader) addGenerated(k kustomization) error {
	var faults []error
	for i, generator := range k.ConfigMapGenerator {
		if !generator.plain() {
			continue
		}
		doc := k.doc.part(fmt.Sprintf("configMapGenerator[%d]", i))
		doc.files = map[string]string{}
		// A configuration can teach kustomize to follow the name into a Function.
		doc.renamed = !generator.Options.DisableNameSuffixHash && !k.GeneratorOptions.DisableNameSuffixHash && len(k.Configurations) == 0
		text, binary := map[string]any{}, map[string]any{}
		for j, item := range generator.Files {
			key, path := k.entry(item)
			doc.files["data."+key] = path
			// The bytes reach a cluster as they are, whatever their encoding.
			if content, err := ReadFile(path, nil); err != nil {
				faults = append(faults, doc.faultf(fmt.Sprintf("files[%d]", j), "%v", err))
			} else if utf8.Valid(content) {
				text[key] = string(content)
			} else {
				binary[key] = base64.StdEncoding.EncodeToString(content)
			}
		}
		doc.value = map[string]any{
			"apiVersion": "v1", "kind": "ConfigMap", "data": text, "binaryData": binary,
			"metadata": map[string]any{"name": generator.Name, "namespace": generator.Namespace},
		}
		faults = append(faults, r.add(doc))
	}
	return errors.Join(faults...)
}
