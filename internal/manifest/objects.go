package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	utilrand "k8s.io/apimachinery/pkg/util/rand"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	kjson "sigs.k8s.io/json"

	"davit.dev/davit/api/v1alpha1"
)

// add sorts a document into the Set.
func (s *Set) add(doc document) error {
	if doc.value == nil {
		return nil
	}
	content, _ := doc.value.(map[string]any)
	object := &unstructured.Unstructured{Object: content}
	apiVersion, kind := object.GetAPIVersion(), object.GetKind()
	switch {
	case apiVersion == "" || kind == "":
		return doc.faultf("", "this is not a Kubernetes object: it needs apiVersion and kind")
	case strings.HasSuffix(kind, "List") && object.IsList():
		return s.addItems(doc, content["items"].([]any))
	case apiVersion == "v1" && kind == "Secret":
		return addObject(s, &s.Secrets, doc, object)
	case apiVersion == "v1" && kind == "ConfigMap":
		return addObject(s, &s.ConfigMaps, doc, object)
	case !strings.HasPrefix(apiVersion, v1alpha1.GroupVersion.Group):
		return nil
	case apiVersion != v1alpha1.GroupVersion.String():
		return doc.faultf("apiVersion", "unknown apiVersion %q; use %s", apiVersion, v1alpha1.GroupVersion)
	case kind == "Function":
		return addObject(s, &s.Functions, doc, object)
	case kind == "EndpointConfig":
		return addObject(s, &s.EndpointConfigs, doc, object)
	case kind == "Execution":
		return addObject(s, &s.Executions, doc, object)
	case kind == "CronExecution":
		return addObject(s, &s.CronExecutions, doc, object)
	case kind == "Tenant":
		return addObject(s, &s.Tenants, doc, object)
	}
	return doc.faultf("kind", "unknown kind %q; use Function, EndpointConfig, Execution, CronExecution or Tenant", kind)
}

func (s *Set) addItems(list document, items []any) error {
	var faults []error
	for i, item := range items {
		_, node := list.find(fmt.Sprintf("items[%d]", i))
		faults = append(faults, s.add(document{start: list.start, node: node, value: item}))
	}
	return errors.Join(faults...)
}

func addObject[T any](s *Set, list *[]T, doc document, object *unstructured.Unstructured) error {
	label := object.GetKind() + " " + object.GetName() + object.GetGenerateName()
	var typed T
	problems, err := admit(object)
	if err != nil {
		return err
	}
	if len(problems) == 0 {
		problems = decode(object, &typed)
	}
	var faults []error
	for _, problem := range problems {
		faults = append(faults, doc.faultf(problem.path, "%s: %s", strings.TrimSpace(label), problem.message))
	}
	if len(faults) > 0 {
		return errors.Join(faults...)
	}
	id := identity{object.GetKind(), object.GetNamespace(), object.GetName()}
	if first, taken := s.places[id]; taken {
		return doc.faultf("", "%s is already defined at %s; rename or remove one", label, first)
	}
	s.places[id], _ = doc.find("")
	*list = append(*list, typed)
	return nil
}

// problem is what is wrong with one field of an object.
type problem struct{ path, message string }

func unknownField(path string) problem {
	return problem{path, fmt.Sprintf("unknown field %q; check its spelling and indentation", path)}
}

func invalidFields(faults field.ErrorList) []problem {
	var problems []problem
	for _, fault := range faults {
		if text, isText := fault.BadValue.(string); isText && len(text) > validation.DNS1123SubdomainMaxLength {
			fault.BadValue = field.OmitValueType{}
		}
		problems = append(problems, problem{fault.Field, strings.TrimPrefix(fault.Error(), "<nil>: ")})
	}
	return problems
}

func decode(object *unstructured.Unstructured, into any) []problem {
	text, err := json.Marshal(object.Object)
	if err != nil {
		return []problem{{"", err.Error()}}
	}
	unknown, err := kjson.UnmarshalStrict(text, into)
	if err != nil {
		return []problem{{"", err.Error()}}
	}
	var problems []problem
	for _, fault := range unknown {
		if located, ok := errors.AsType[kjson.FieldError](fault); ok {
			problems = append(problems, unknownField(located.FieldPath()))
		}
	}
	return problems
}

// completeIdentity fills in the namespace and the name as kubectl and the API
// server do.
func completeIdentity(object *unstructured.Unstructured, namespaced bool) {
	const suffixLength = 5
	if !namespaced {
		object.SetNamespace("")
	} else if object.GetNamespace() == "" {
		object.SetNamespace(corev1.NamespaceDefault)
	}
	if prefix := object.GetGenerateName(); object.GetName() == "" && prefix != "" {
		prefix = prefix[:min(len(prefix), validation.DNS1123LabelMaxLength-suffixLength)]
		object.SetName(prefix + utilrand.String(suffixLength))
	}
}
