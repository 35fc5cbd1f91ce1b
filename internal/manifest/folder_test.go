package manifest

import (
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestReadJudgesARepository(t *testing.T) {
	const (
		fromFile = "{apiVersion: davit.dev/v1alpha1, kind: Function, metadata: {name: f}, spec: {language: javascript, sourceFrom: {configMapKeyRef: {name: src, key: a.js}}}}"
		generate = "configMapGenerator: [{name: src, files: [a.js]}]\n"
	)
	for name, test := range map[string]struct {
		files map[string]string
		want  string
	}{
		"a remote base":      {map[string]string{"kustomization.yaml": "Resources: [., 'https://a.example/b', a.example/b]"}, ""},
		"a misspelt field":   {map[string]string{"kustomization.yaml": "resorces: []"}, `kustomization.yaml:1: Kustomization: unknown field "resorces"`},
		"a missing resource": {map[string]string{"kustomization.yaml": "resources:\n- ../gone.yaml"}, "kustomization.yaml:2: Kustomization: there is no file"},
		"a patch": {
			map[string]string{"kustomization.yaml": "patches: [{path: p.yaml}, {patch: x}]", "p.yaml": "{apiVersion: davit.dev/v1alpha1, kind: Function}"},
			"p.yaml:1: warning: this patch is passed over",
		},
		"a chart":         {map[string]string{"c/Chart.yaml": "apiVersion: v2", "c/templates/a.yaml": "{{ a }}: ["}, "c/Chart.yaml:1: warning: this chart is passed over"},
		"a hashed name":   {map[string]string{"kustomization.yaml": generate, "f.yaml": fromFile, "a.js": ""}, "kustomization.yaml:1: warning: kustomize adds a hash"},
		"a fixed name":    {map[string]string{"kustomization.yaml": generate + "generatorOptions: {disableNameSuffixHash: true}", "f.yaml": fromFile, "a.js": ""}, ""},
		"unmarked UTF-16": {map[string]string{"a.yaml": "#\x00"}, "a.yaml:1: warning: kubectl cannot read UTF-16"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			files := fstest.MapFS{}
			for path, text := range test.files {
				files[path] = &fstest.MapFile{Data: []byte(text)}
			}
			if err := os.CopyFS(".", files); err != nil {
				t.Fatal(err)
			}
			set, err := Read(Selection{Paths: []string{"."}, Recursive: true}, nil)
			found := slices.Concat(Faults(err), set.Unread, set.Warnings)
			if test.want == "" && len(found) > 0 || test.want != "" && (len(found) != 1 || !strings.HasPrefix(found[0].Error(), test.want)) {
				t.Errorf("got %v, want %q", found, test.want)
			}
		})
	}
}
