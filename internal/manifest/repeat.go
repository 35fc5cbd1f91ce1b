package manifest

import (
	"reflect"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
)

// redefine judges a second definition of an object, which kubectl applies as
// an update of the first. It returns a warning, unless that update would be refused.
func redefine(first, second document, object *unstructured.Unstructured) Fault {
	place, _ := first.find("")
	before, _ := first.value.(map[string]any)
	for _, field := range immutableFields(object.GetKind(), before) {
		if !reflect.DeepEqual(before[field], object.Object[field]) {
			return second.faultf(field, "%s is already defined at %s, and its %s cannot change; rename or remove one", label(object), place, field)
		}
	}
	return second.faultf("", "%s is already defined at %s, and only the last one counts; rename or remove one", label(object), place).AsWarning()
}

func immutableFields(kind string, object map[string]any) (fields []string) {
	switch kind {
	case "Execution":
		return []string{"spec"}
	case "Secret":
		fields = []string{"type"}
	}
	if object["immutable"] == true {
		fields = append(fields, "immutable", "data", "binaryData", "stringData")
	}
	return fields
}
