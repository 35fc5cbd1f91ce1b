package manifest

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	metavalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"

	"davit.dev/davit/api/v1alpha1"
)

// maxObjectBytes is what etcd stores, unless it was set up for more.
const maxObjectBytes = 3 << 19

// addObject adds an object to its list, unless a cluster would refuse it.
func addObject[T any, P Pointer[T]](r reader, list *[]T, doc document, object *unstructured.Unstructured) error {
	unnamed := object.GetName() == ""
	var typed T
	size, problems, err := r.convert(object, &typed)
	if err != nil {
		return doc.faultf("", "%s: %v", label(object), err)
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
	} else if size > metavalidation.TotalAnnotationSizeLimitB {
		r.warn(object, "", "it is too large for the annotation that kubectl apply adds; apply it with --server-side")
	}
	return nil
}

// convert defaults an object and decodes it into typed. It returns its size as JSON, and a cluster's reasons to refuse it.
func (r reader) convert(object *unstructured.Unstructured, typed any) (size int, problems []problem, err error) {
	notStrings := stringProblems(object)
	if problems, err = admit(object, r.namespace); err != nil {
		return 0, nil, err
	}
	if namespace := object.GetNamespace(); r.OnlyNamespace && r.Namespace != "" && namespace != "" && namespace != r.Namespace {
		problems = append(problems, problem{"metadata.namespace",
			fmt.Sprintf("its namespace is %s, but --namespace is %s; leave one of them out", namespace, r.Namespace)})
	}
	text, err := json.Marshal(object.Object)
	if err != nil {
		return 0, nil, err
	}
	inMetadata := func(p problem) bool { return p.path == "metadata" }
	switch {
	case len(notStrings) > 0:
		problems = append(slices.DeleteFunc(problems, inMetadata), notStrings...)
	case object.GetAPIVersion() == "v1" && !slices.ContainsFunc(problems, inMetadata):
		problems = append(problems, decode(text, typed)...)
		problems = append(problems, invalidFields(admitBuiltin(typed))...)
	case len(text) > maxObjectBytes:
		problems = append(problems, problem{"", fmt.Sprintf("it takes %d KiB, and a cluster stores %d KiB", len(text)>>10, maxObjectBytes>>10)})
	case len(problems) == 0:
		problems = decode(text, typed)
	}
	return len(text), problems, nil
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
