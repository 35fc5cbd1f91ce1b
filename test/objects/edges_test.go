package objects

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
)

type schema = apiextensionsv1.JSONSchemaProps

var (
	integers = []any{
		-1, 0, 1, math.MaxInt32, math.MaxInt32 + 1, 3_155_760_000, 9_999_999_999, 1<<53 - 1, 1 << 53, math.MaxInt64, math.MinInt64,
		json.Number("9223372036854775808"), json.Number("1.0"), json.Number("1e3"), json.Number("1e30"), json.Number("0.5"),
	}
	durations  = []any{"1ms", "0.999999999ms", "24h", "24h1ms", "999999h999999h999999h", "0s", "-1s", "1ns", "1d", "1.5s1.5s1.5s"}
	quantities = []any{
		"1Mi", "4Gi", "4294967297", 1 << 20, math.MaxInt64, -1, "0", "1n", "-1Gi", "999P", "8Ei", "1e99", "1e999", "1e999999999", "1e-999999999",
		"1e1.5", ".", "1.Gi", "1048576.5", strings.Repeat("9", 400),
	}
	schedules = []any{
		"0 9 * * 7", "0 0 31 2 *", ", , , , ,", "*/0 * * * *", "0 0 1 1 1-7/99999999999999999999", "@every 0s", "@every 999999h",
		"@every 999999h999999h999999h", "? ? 30 2 ?", "59 23 29 2 *",
	}
	texts = []any{
		"", " ", "a", "A_b", "a.b", "..", "../../etc/passwd", "\x00", "\x1b[2J", "a\r\nb: c", "%s%d%!", "{a}", "$(HOME)", "\"\\", "[[[[", "😀\u202e",
		"\ufeff", "İ", "Local", "Pacific/Apia", "https://[::1", "https://a.test:99999/", "https://%zz/", "http://a.test/\\..",
		"reg.test:99999/a:1", "::ffff:10.0.0.1", "0.0.0.0/0", "xn--.test",
	}
)

// nested returns JSON that is depth levels deep.
func nested(open, closing string, depth int) json.RawMessage {
	return json.RawMessage(strings.Repeat(open, depth) + "0" + strings.Repeat(closing, depth))
}

// edges makes values at and past the edges of a schema.
type edges struct{ *rand.Rand }

func pick[T any](e edges, choices ...T) T { return choices[e.IntN(len(choices))] }

// disturb changes one field somewhere below a value, and says which. It keeps
// the rest, so that the API server has one thing to object to.
func (e edges) disturb(value any, name string, of schema) (changed any, path string) {
	switch {
	case len(of.Properties) > 0:
		fields, _ := value.(map[string]any)
		if fields == nil {
			fields = e.ordinary(of).(map[string]any)
		}
		name := pick(e, slices.Sorted(maps.Keys(of.Properties))...)
		fields[name], path = e.disturb(fields[name], name, of.Properties[name])
		return fields, "." + name + path
	case of.Type == "array":
		item, path := e.disturb(nil, name, *of.Items.Schema)
		items := []any{item}
		for range e.size(of.MaxItems) - 1 {
			items = append(items, e.ordinary(*of.Items.Schema))
		}
		return items, fmt.Sprintf("[0 of %d]%s", len(items), path)
	case of.AdditionalProperties != nil:
		member, path := e.disturb(nil, name, *of.AdditionalProperties.Schema)
		key := pick(e, "slot", "cpu", "memory", pick(e, texts...).(string))
		members := map[string]any{key: member}
		for i := range e.size(of.MaxProperties) - 1 {
			members[fmt.Sprint("key", i)] = e.ordinary(*of.AdditionalProperties.Schema)
		}
		return members, fmt.Sprintf("[%q of %d]%s", key, len(members), path)
	}
	changed = e.leaf(name, of)
	text, _ := json.Marshal(changed)
	return changed, fmt.Sprintf(" = %.60s (%d bytes)", text, len(text))
}

func (e edges) size(most *int64) int {
	if most == nil {
		return pick(e, 1, 1, 1, 2000)
	}
	return pick(e, 1, 1, 1, 1, int(*most), int(*most)+1)
}

func (e edges) leaf(name string, of schema) any {
	switch {
	case of.XIntOrString:
		return pick(e, quantities...)
	case of.Enum != nil:
		return json.RawMessage(pick(e, of.Enum...).Raw)
	case of.Type == "boolean":
		return e.IntN(2) == 0
	case of.Type == "integer" && of.Maximum != nil && e.IntN(2) == 0:
		return int64(pick(e, *of.Minimum-1, *of.Minimum, *of.Maximum, *of.Maximum+1))
	case of.Type == "integer":
		return pick(e, integers...)
	case of.Type == "":
		return pick[any](e, nested("[", "]", pick(e, 999, 9990)+e.IntN(8)), nested(`{"a":`, "}", 999+e.IntN(4)),
			strings.Repeat("x", 256<<10),
			strings.Repeat("\x00", 150<<10), pick(e, integers...), pick(e, texts...), json.RawMessage(`{"":null,"a":"\ud800"}`))
	case name == "schedule":
		return pick(e, schedules...)
	case name == "timeout" || name == "maxTimeout":
		return pick(e, durations...)
	case e.IntN(3) > 0:
		return pick(e, texts...)
	case of.MaxLength != nil:
		return strings.Repeat(pick(e, "a", "é"), int(*of.MaxLength)+e.IntN(2))
	}
	return strings.Repeat(pick(e, "a", "<", "("), pick(e, 256<<10, 256<<10+1, 512<<10, 512<<10+1))
}

// ordinary returns a value that a schema is likely to accept.
func (e edges) ordinary(of schema) any {
	switch {
	case of.Enum != nil:
		return json.RawMessage(of.Enum[0].Raw)
	case of.Type == "object":
		fields := map[string]any{}
		for _, name := range of.Required {
			fields[name] = e.ordinary(of.Properties[name])
		}
		return fields
	case of.Type == "string":
		return fmt.Sprint("a", e.Uint32())
	}
	return 200
}
