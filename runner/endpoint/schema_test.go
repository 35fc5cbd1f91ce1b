package endpoint

import (
	"encoding/json"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

const schemaFile = "../../docs/schema/job.schema.json"

func TestSchemaHasExactlyTheParsersFields(t *testing.T) {
	data, err := os.ReadFile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	schema := parse[struct {
		Defs map[string]struct{ Properties map[string]any } `json:"$defs"`
	}](t, data)
	for definitions, parsed := range map[string]reflect.Type{
		"config":                    reflect.TypeFor[configJSON[Endpoint]](),
		"endpoint":                  reflect.TypeFor[Endpoint](),
		"url_param_spec":            reflect.TypeFor[URLParamSpec](),
		"const_query slotted_query": reflect.TypeFor[QuerySpec](),
		"retry_policy":              reflect.TypeFor[RetryPolicy](),
	} {
		described := map[string]any{}
		for name := range strings.FieldsSeq(definitions) {
			maps.Copy(described, schema.Defs[name].Properties)
		}
		var fields []string
		for field := range parsed.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "-" {
				fields = append(fields, name)
			}
		}
		slices.Sort(fields)
		if got := slices.Sorted(maps.Keys(described)); !slices.Equal(got, fields) {
			t.Errorf("%s: the schema has %q, the parser %q", definitions, got, fields)
		}
	}
}

// mutate calls check once for each small change to each field below node.
func mutate(node any, check func()) {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			mutate(item, check)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(node)) {
			original := node[name]
			for _, other := range []any{
				-1, 0, 1, 1.5, true, "", "x", "a b", []any{}, []any{99}, []any{599}, []any{"a b"}, map[string]any{},
				"GET", "head", "trace", "json", "const", "slotted", "required", "required_allow_empty", "optional_allow_empty",
			} {
				node[name] = other
				check()
			}
			delete(node, name)
			check()
			node[strings.ToUpper(name)] = original
			check()
			delete(node, strings.ToUpper(name))
			node[name] = original
			mutate(original, check)
		}
	}
}

func TestSchemaAndParserAgree(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile(schemaFile)
	if err != nil {
		t.Fatal(err)
	}
	// A schema cannot state the rules that relate two fields.
	relatesFields := func(err error) bool {
		return err != nil && slices.ContainsFunc([]string{"placeholder", "is too", "is above", "is below"},
			func(rule string) bool { return strings.Contains(err.Error(), rule) })
	}
	config := parse[any](t, fullConfig(t))
	verdicts := map[bool]int{}
	mutate(config, func() {
		data := marshal(t, config)
		bySchema := schema.Validate(map[string]any{"module_source": "x", "arg": nil, "config": parse[any](t, data)})
		byParser := json.Unmarshal(data, new(Config))
		if (bySchema == nil) != (byParser == nil) && !relatesFields(byParser) {
			t.Errorf("%s\nschema: %v\nparser: %v", data, bySchema, byParser)
		}
		verdicts[byParser == nil]++
	})
	if verdicts[true] < 50 || verdicts[false] < 50 {
		t.Errorf("too few cases of one kind: %v", verdicts)
	}
}
