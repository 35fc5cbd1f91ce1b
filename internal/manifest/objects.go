package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	metavalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	utilrand "k8s.io/apimachinery/pkg/util/rand"
	"k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	kjson "sigs.k8s.io/json"

	"davit.dev/davit/api/v1alpha1"
)

// maxObjectBytes is what etcd stores, unless it was set up for more.
const maxObjectBytes = 3 << 19

// addObject adds an object to its list, unless a cluster would refuse it.
func addObject[T any, P Pointer[T]](r reader, list *[]T, doc document, object *unstructured.Unstructured) error {
	unnamed, notStrings := object.GetName() == "", stringProblems(object)
	problems, err := admit(object, r.namespace)
	if err != nil {
		return err
	}
	if namespace := object.GetNamespace(); r.OnlyNamespace && r.Namespace != "" && namespace != "" && namespace != r.Namespace {
		problems = append(problems, problem{"metadata.namespace",
			fmt.Sprintf("its namespace is %s, but --namespace is %s; leave one of them out", namespace, r.Namespace)})
	}
	text, err := json.Marshal(object.Object)
	if err != nil {
		return doc.faultf("", "%s: %v", label(object), err)
	}
	var typed T
	malformed := slices.ContainsFunc(problems, func(p problem) bool { return p.path == "metadata" })
	if builtin := object.GetAPIVersion() == "v1"; len(notStrings) > 0 {
		problems = append(slices.DeleteFunc(problems, func(p problem) bool { return p.path == "metadata" }), notStrings...)
	} else if builtin && !malformed {
		problems = append(problems, decode(text, &typed)...)
		problems = append(problems, invalidFields(admitBuiltin(&typed))...)
	} else if len(text) > maxObjectBytes {
		problems = append(problems, problem{"", fmt.Sprintf("it takes %d KiB, and a cluster stores %d KiB", len(text)>>10, maxObjectBytes>>10)})
	} else if len(problems) == 0 {
		problems = decode(text, &typed)
	}

	var faults []error
	for _, problem := range problems {
		fault := doc.faultf(problem.path, "%s: %s", label(object), problem.message)
		// Two checks of a built-in kind see its metadata.
		if !slices.Contains(faults, error(fault)) {
			faults = append(faults, fault)
		}
	}
	id := identify(object)
	first, repeated := r.documents[id]
	if repeated && len(faults) == 0 {
		if fault := redefine(first, doc, object); fault.Warning {
			r.Unread = append(r.Unread, fault)
		} else {
			faults = append(faults, fault)
		}
	}
	if len(faults) > 0 {
		if !repeated {
			r.documents[id] = doc
			r.addDraft(object)
		}
		return errors.Join(faults...)
	}
	if repeated {
		*list = slices.DeleteFunc(*list, func(earlier T) bool { return identify(P(&earlier)) == id })
		r.Drafts = slices.DeleteFunc(r.Drafts, func(draft v1alpha1.Function) bool { return identify(&draft) == id })
	}
	r.documents[id], *list = doc, append(*list, typed)
	if unnamed {
		r.warn(object, "metadata.generateName", "kubectl apply needs a name; give it one, or use kubectl create")
	} else if len(text) > metavalidation.TotalAnnotationSizeLimitB {
		r.warn(object, "", "it is too large for the annotation that kubectl apply adds; apply it with --server-side")
	}
	return nil
}

func (s *Set) warn(object Object, field, message string) {
	s.Warnings = append(s.Warnings, s.Faultf(object, field, "%s", message).AsWarning())
}

func (s *Set) addDraft(refused *unstructured.Unstructured) {
	language, _, _ := unstructured.NestedString(refused.Object, "spec", "language")
	source, _, _ := unstructured.NestedString(refused.Object, "spec", "source")
	draft := v1alpha1.Function{Spec: v1alpha1.FunctionSpec{Language: v1alpha1.Language(language), Source: source}}
	draft.Kind, draft.Namespace, draft.Name = refused.GetKind(), refused.GetNamespace(), refused.GetName()
	inline := []v1alpha1.Language{v1alpha1.LanguageJavaScript, v1alpha1.LanguageTypeScript, v1alpha1.LanguageAssemblyScript}
	if draft.Kind == "Function" && source != "" && slices.Contains(inline, draft.Spec.Language) {
		s.Drafts = append(s.Drafts, draft)
	}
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
		message := strings.TrimPrefix(fault.Error(), "<nil>: ")
		if fault.Type == field.ErrorTypeTypeInvalid && strings.Contains(fault.Detail, "must be of type string") &&
			slices.Contains([]any{"integer", "number", "boolean"}, fault.BadValue) {
			message += "; " + quoteIt
		}
		problems = append(problems, problem{fault.Field, message})
	}
	return problems
}

func decode(text []byte, into any) []problem {
	unknown, err := kjson.UnmarshalStrict(text, into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return []problem{{mismatch.Field, err.Error()}}
	} else if err != nil {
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
func completeIdentity(object *unstructured.Unstructured, namespaced bool, namespace string) {
	const suffixLength = 5
	if !namespaced {
		object.SetNamespace("")
	} else if object.GetNamespace() == "" {
		object.SetNamespace(namespace)
	}
	if prefix := object.GetGenerateName(); object.GetName() == "" && prefix != "" {
		prefix = prefix[:min(len(prefix), validation.DNS1123LabelMaxLength-suffixLength)]
		object.SetName(prefix + utilrand.String(suffixLength))
	}
}
