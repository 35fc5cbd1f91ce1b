package manifest

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
)

// kustomizationFields are those that kustomize knows, whose letter case it ignores.
var kustomizationFields = strings.Fields(`apiversion kind metadata openapi nameprefix namesuffix namespace commonlabels labels
	commonannotations patchesstrategicmerge patchesjson6902 patches images imagetags replacements replicas vars sortoptions
	resources components crds bases configmapgenerator secretgenerator helmglobals helmcharts helmchartinflationgenerator
	generatoroptions configurations generators transformers validators buildmetadata`)

// faults finds the slips that keep kustomize from building at all.
func (k kustomization) faults() error {
	var faults []error
	fields, _ := k.doc.value.(map[string]any)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains(kustomizationFields, strings.ToLower(name)) {
			faults = append(faults, k.doc.faultf(name, "Kustomization: %s", unknownField(name).message))
		}
	}
	for i, path := range k.paths(k.Resources) {
		// A remote base starts with a scheme or a host.
		first, _, nested := strings.Cut(k.Resources[i], "/")
		remote := nested && strings.ContainsAny(strings.Trim(first, "."), ".:")
		if _, err := os.Stat(path); !remote && errors.Is(err, fs.ErrNotExist) {
			faults = append(faults, k.doc.faultf(fmt.Sprintf("resources[%d]", i), "Kustomization: there is no file or folder %s", path))
		}
	}
	return errors.Join(faults...)
}

// warnOfRenamedSources tells of Functions that will not find their generated ConfigMap.
func (s *Set) warnOfRenamedSources() {
	for _, function := range s.Functions {
		from := function.Spec.SourceFrom
		if from == nil || from.ConfigMapKeyRef == nil {
			continue
		}
		if doc := s.documents[identity{"ConfigMap", function.Namespace, from.ConfigMapKeyRef.Name}]; doc.renamed {
			s.Warnings = append(s.Warnings, doc.faultf("", "kustomize adds a hash to this name, and the Function %s will not find it; "+
				"set options.disableNameSuffixHash", function.Name).AsWarning())
		}
	}
}
