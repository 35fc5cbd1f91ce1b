package manifest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const (
	function = `apiVersion: davit.dev/v1alpha1
kind: Function
metadata:
  name: greet
spec:
  language: javascript
  source: |
    a
    ---
`
	functionJSON = `{
	"apiVersion": "davit.dev\/v1alpha1", "kind": "Function", "metadata": {"name": "greet"},
	"spec": {"language": "javascript", "source": "a\n---\n", "description": "\ud83d\udea4"}
}`
	foreign = "apiVersion: pkg.example/v1\nkind: Function\nspec: {anything: goes}\n"
)

func read(text string) (*Set, error) {
	return Read(Selection{Paths: []string{Stdin}}, strings.NewReader(text))
}

func inList(item string) string {
	return "apiVersion: v1\nkind: List\nitems:\n- " + strings.ReplaceAll(item, "\n", "\n  ")
}

func TestReadFindsTheFunction(t *testing.T) {
	for name, test := range map[string]struct {
		text string
		line int
	}{
		"alone":               {function, 1},
		"empty documents":     {"---\n# nothing\n--- # here\n\n" + function + "---\n---", 5},
		"among other kinds":   {foreign + "---\n" + function + "---\n" + foreign, 5},
		"in a List":           {inList(function), 4},
		"in a JSON stream":    {`{"apiVersion":"v1","kind":"Service"}` + "\n\n" + functionJSON, 3},
		"in a typed List":     {"apiVersion: davit.dev/v1alpha1\nkind: FunctionList\nitems:\n- " + strings.ReplaceAll(function[strings.Index(function, "metadata"):], "\n", "\n  "), 4},
		"after an empty List": {"apiVersion: v1\nkind: List\nitems:\n---\n" + function, 5},
		"with an end marker":  {function + "...\n", 1},
		"with a status":       {function + "status: {phase: Ready}", 1},
	} {
		set, err := read(test.text)
		if err != nil || len(set.Functions) != 1 {
			t.Errorf("%s: got %+v, %v", name, set, err)
			continue
		}
		got := set.Functions[0]
		if got.Spec.Source != "a\n---\n" || got.Spec.Access != "Authenticated" || got.Status.Phase != "Pending" {
			t.Errorf("%s: got %+v", name, got)
		}
		if place := set.Faultf(&got, "", "").Place; place != (Place{"<stdin>", test.line}) {
			t.Errorf("%s: found at %s, want line %d", name, place, test.line)
		}
	}
}

func TestReadReportsEveryFaultWithItsLine(t *testing.T) {
	for text, wants := range map[string][]string{
		function + "  acess: Public\n  limits:\n    timeout: soon\n": {
			`:10: Function greet: unknown field "spec.acess"`, ":12: Function greet: spec.limits.timeout",
		},
		function + "  endpoints:\n  - name: a\n  - name: B\n":              {":12: Function greet: spec.endpoints[1].endpointConfigRef"},
		function + "  description: yes\n":                                  {":10: Function greet: spec.description"},
		inList(function + "  access: Open"):                                {":13: Function greet: spec.access"},
		foreign + "---\na:\n\tb: 1\n---\n- list\n":                         {":6: invalid YAML or JSON", ":8: this is not a Kubernetes object"},
		function + "  access: Open\n  limits:\n    timeout: soon\n":        {":10: Function greet: spec.access", ":12: Function greet: spec.limits.timeout"},
		function + "  limits: [1]\n  endpoints: {a: 1}\n  sourceFrom: 1\n": {":1", ":1", ":1", ":1"},
		"--- " + foreign:                                                                {":1: invalid YAML or JSON: only a comment"},
		"apiVersion: v1\nkind: List\nitms: []":                                          {`:3: List: unknown field "itms"`},
		"apiVersion: v1\nkind: List\nitems: {}":                                         {`:3: List: items must be a list`},
		"apiVersion: v1\nkind: Configmap":                                               {`:2: unknown kind "Configmap"`},
		"apiVersion: v1\nkind: ConfigMap\nmetadata: {name: a}\ndata: {port: 80}":        {":4: ConfigMap a: data[port] must be a string; put it in quotes"},
		"apiVersion: V1\nkind: Secret":                                                  {`:1: unknown apiVersion "V1"`},
		"apiVersion: v1\nkind: Function":                                                {`:1: unknown apiVersion "v1"; use davit.dev/v1alpha1`},
		"apiVersion: davit.io/v1alpha1\nkind: Function":                                 {`:1: unknown apiVersion`},
		"apiVersion: david.dev/v1alpha1\nkind: Tenant":                                  {`:1: unknown apiVersion`},
		"apiVersion: dvait.dev/v1alpha1\nkind: Execution":                               {`:1: unknown apiVersion`},
		"apiVersion: davit.dev/v1\nkind: Function":                                      {`:1: unknown apiVersion "davit.dev/v1"`},
		"apiVersion: davit.dev/v1alpha1\nkind: Funktion":                                {`:2: unknown kind "Funktion"`},
		"apiVersion: v1\nkind: Secret\nmetadata: {name: a}\nstringdata: {a: b}":         {`:4: Secret a: unknown field "stringdata"`},
		"apiVersion: v1\nkind: Secret\nmetadata: {name: a}\ndata: {a: '!'}":             {":4: Secret a: data[a] must be in base64"},
		"apiVersion: v1\nkind: ConfigMap\nmetadata:":                                    {":3: ConfigMap: metadata.name: Required"},
		strings.Replace(function, "  name", "  labels:\n    a: b\n    v: 1\n  name", 1): {":6: Function greet: metadata.labels[v] must be a string"},
		function + "  limits: {memory: 128MB}\n":                                        {`:10: Function greet: spec.limits.memory: Invalid value: "128MB": must be a size`},
		"apiVersion: v1\nkind: ConfigMap\nmetadata: [a]":                                {":3: ConfigMap: metadata"},
	} {
		_, err := read(text)
		if err == nil {
			t.Errorf("accepted:\n%s", text)
			continue
		}
		faults := strings.Split(err.Error(), "\n")
		for i, want := range wants {
			if len(faults) != len(wants) || !strings.HasPrefix(faults[i], "<stdin>"+want) {
				t.Errorf("got:\n%v\nwant fault %d of %d to start with %s", err, i+1, len(wants), want)
			}
		}
	}
}

func TestReadWarnsOfWhatKubectlDrops(t *testing.T) {
	const public = "  access: Public\n"
	for text, want := range map[string]string{
		function + "---\n" + function + public:                     "<stdin>:11: warning: Function greet is already defined at <stdin>:1, and only the last",
		foreign + "---\n" + function + "  access: Open\n" + public: `<stdin>:15: warning: mapping key "access" already defined at line 14; kubectl keeps the last`,
		function + public + "...\nkind: Function\n":                "<stdin>:11: warning: did not find expected <document start>; kubectl ignores the rest",
	} {
		set, err := read(text)
		if err != nil || len(set.Functions) != 1 || set.Functions[0].Spec.Access != "Public" {
			t.Errorf("got %+v, %v from:\n%s", set.Functions, err, text)
		}
		if len(set.Unread) != 1 || !strings.HasPrefix(set.Unread[0].Error(), want) {
			t.Errorf("got the warnings %v, want %s", set.Unread, want)
		}
	}
}

func TestReadTakesTheManifestsOfAFolder(t *testing.T) {
	folder := t.TempDir()
	if _, err := Read(Selection{Paths: []string{folder}}, nil); err == nil || !strings.Contains(err.Error(), "holds no .yaml") {
		t.Errorf("an empty folder gave %v", err)
	}
	const execution = "{apiVersion: davit.dev/v1alpha1, kind: Execution, metadata: {generateName: run-}, spec: {functionRef: {name: greet}}}"
	for name, text := range map[string]string{
		"my function.YAML":   function,
		"runs.yml":           execution + "\n---\n" + execution,
		"tsconfig.json":      "// a comment\n{}",
		"kustomization.yaml": "resources: [runs.yml]",
		"main.ts":            "kind: apiVersion",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	set, err := Read(Selection{Paths: []string{folder}}, nil)
	if err != nil || len(set.Functions) != 1 || len(set.Executions) != 2 || !strings.HasPrefix(set.Executions[0].Name, "run-") {
		t.Errorf("got %+v, %v", set, err)
	}
}

func TestReadFollowsFoldersAndKustomizations(t *testing.T) {
	folder := t.TempDir()
	err := os.CopyFS(folder, fstest.MapFS{
		"a b/kustomization.yaml": {Data: []byte("namespace: shop\nconfigMapGenerator:\n- name: src\n  files: [main.js=code/x.js]\n")},
		"a b/code/x.js":          {Data: []byte("code")},
		"a b/function.yaml":      {Data: []byte(function)},
		"function.yaml":          {Data: []byte(function)},
		"node_modules/x.yaml":    {Data: []byte(function)},
		".git/x.yaml":            {Data: []byte(function)},
	})
	if err != nil {
		t.Fatal(err)
	}
	selection := Selection{Paths: []string{folder}, Recursive: true, Namespace: "mine"}
	set, err := Read(selection, nil)
	if err != nil || len(set.Functions) != 2 || !set.Defines("Function", "shop", "greet") || !set.Defines("Function", "mine", "greet") {
		t.Fatalf("got %+v, %v", set, err)
	}
	code := filepath.Join(folder, "a b/code/x.js")
	if place, column, _ := set.Position(&set.ConfigMaps[0], "data.main.js", 3, 4); place != (Place{code, 3}) || column != 4 {
		t.Errorf("the generated key is at %s:%d", place, column)
	}
	if got := set.ConfigMaps[0]; got.Namespace != "shop" || got.Data["main.js"] != "code" || !slices.Contains(selection.Files(), code) {
		t.Errorf("got %+v from %q", got, selection.Files())
	}
	selection.OnlyNamespace = true
	if _, err := Read(selection, nil); err == nil || !strings.Contains(err.Error(), "its namespace is shop, but --namespace is mine") {
		t.Errorf("another namespace gave %v", err)
	}
}

func TestReadNoticesAMisspeltAPIVersionInAFolder(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, fstest.MapFS{"a.json": {Data: []byte(strings.Replace(functionJSON, "apiVersion", "apiVerison", 1))}}); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(Selection{Paths: []string{folder}}, nil); err == nil || !strings.Contains(err.Error(), "needs apiVersion") {
		t.Errorf("got %v", err)
	}
}
