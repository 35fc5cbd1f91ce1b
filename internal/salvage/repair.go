package salvage

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	kubejson "k8s.io/apimachinery/pkg/util/json"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/clip"
	"davit.dev/davit/internal/names"
	"davit.dev/davit/internal/sandbox/guest"
)

// kind is one of Davit's kinds.
type kind struct {
	name  string
	blank func() metav1.Object
	// freeForm are the paths of its fields that hold any JSON value.
	freeForm []string
}

// kinds is keyed by resource.
var kinds = map[string]kind{
	"functions":       {"Function", func() metav1.Object { return &v1alpha1.Function{} }, nil},
	"endpointconfigs": {"EndpointConfig", func() metav1.Object { return &v1alpha1.EndpointConfig{} }, nil},
	"tenants":         {"Tenant", func() metav1.Object { return &v1alpha1.Tenant{} }, nil},
	"executions":      {"Execution", func() metav1.Object { return &v1alpha1.Execution{} }, []string{"spec.input", "status.output"}},
	"cronexecutions":  {"CronExecution", func() metav1.Object { return &v1alpha1.CronExecution{} }, []string{"spec.template.input"}},
}

// repair returns the text of an object, changed only if it cannot be decoded as it is.
func (k kind) repair(text []byte) []byte {
	if typed := k.blank(); !TooDeep(text) && kubejson.Unmarshal(text, typed) == nil && Fault(typed) == "" {
		return text
	}
	var object unstructured.Unstructured
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if decoder.Decode(&object.Object) != nil || object.GetKind() != k.name {
		return text // Such as the Status that ends a watch.
	}

	// Managed fields can nest as deeply as the input does. An update without them keeps them.
	object.SetManagedFields(nil)
	unstructured.RemoveNestedField(object.Object, "metadata", "annotations", names.AnnotationUnreadable)
	faults := k.removeDeep(object.Object)
	mend(object.Object, "", k.decodes, func(path, problem string) {
		// A status is Davit's own, and is written anew.
		if strings.HasPrefix(path, "spec.") {
			faults = append(faults, path+" "+problem)
		}
	})
	if faults != nil {
		// The API server has checked the metadata, so this cannot fail.
		_ = unstructured.SetNestedField(object.Object, faults[0], "metadata", "annotations", names.AnnotationUnreadable)
	}
	return encode(object.Object)
}

// removeDeep takes out the free-form fields that nest too deeply. An output stays as text.
func (k kind) removeDeep(object map[string]any) (faults []string) {
	for _, path := range k.freeForm {
		fields := strings.Split(path, ".")
		value, _, _ := unstructured.NestedFieldNoCopy(object, fields...)
		text := encode(value)
		if !TooDeep(text) {
			continue
		}
		unstructured.RemoveNestedField(object, fields...)
		if fields[0] == "status" {
			_ = unstructured.SetNestedField(object, string(text), "status", "outputJSON") // The status is a map.
		} else {
			faults = append(faults, fmt.Sprintf("%s is past the JSON nesting limit of %d; flatten it", path, guest.MaxJSONDepth))
		}
	}
	return faults
}

func (k kind) decodes(object any) bool { return kubejson.Unmarshal(encode(object), k.blank()) == nil }

// mend returns a value without the parts that do not fit, and reports each. A
// number becomes the nearest that fits, since a default could delete what a long
// time to live was meant to keep.
func mend(value any, path string, fits func(any) bool, report func(path, problem string)) any {
	if fits(value) {
		return value
	}
	switch value := value.(type) {
	case map[string]any:
		if !fits(map[string]any{}) {
			break
		}
		for _, name := range slices.Sorted(maps.Keys(value)) {
			value[name] = mend(value[name], strings.TrimPrefix(path+"."+name, "."),
				func(member any) bool { return fits(map[string]any{name: member}) }, report)
		}
		return value
	case []any:
		if !fits([]any{}) {
			break
		}
		for i := range value {
			value[i] = mend(value[i], fmt.Sprintf("%s[%d]", path, i), func(item any) bool { return fits([]any{item}) }, report)
		}
		return value
	case json.Number:
		if number, _ := value.Float64(); number > math.MaxInt32 && fits(math.MaxInt32) {
			report(path, fmt.Sprintf("is %s, which is too large; set at most %d", value, math.MaxInt32))
			return math.MaxInt32
		}
	case string:
		// A condition without this time would get each later status refused.
		if strings.HasSuffix(path, ".lastTransitionTime") {
			return metav1.Unix(0, 0)
		}
	}
	report(path, fmt.Sprintf("is %s, which Davit cannot read; correct it", clip.Text(string(encode(value)), 64)))
	return nil
}

func encode(value any) []byte {
	text, _ := json.Marshal(value) // It was decoded from JSON.
	return text
}
