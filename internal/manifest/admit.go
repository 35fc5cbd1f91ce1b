package manifest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/cel"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/defaulting"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/listtype"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/objectmeta"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/pruning"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	metavalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	utilrand "k8s.io/apimachinery/pkg/util/rand"
	utilvalidation "k8s.io/apimachinery/pkg/util/validation"
	"k8s.io/apimachinery/pkg/util/validation/field"
	celconfig "k8s.io/apiserver/pkg/apis/cel"

	"davit.dev/davit/config"
)

// kindSchema is a CRD in the forms that the API server's own code works on.
type kindSchema struct {
	namespaced bool
	structural *schema.Structural
	openAPI    validation.SchemaValidator
	rules      func() *cel.Validator
}

var loadSchemas = sync.OnceValues(func() (map[string]*kindSchema, error) {
	crds, err := config.CRDs()
	if err != nil {
		return nil, err
	}
	schemas := map[string]*kindSchema{}
	for _, crd := range crds {
		if schemas[crd.Spec.Names.Kind], err = newKindSchema(crd); err != nil {
			return nil, fmt.Errorf("loading the schema of %s: %w", crd.Name, err)
		}
	}
	return schemas, nil
})

func newKindSchema(crd *apiextensionsv1.CustomResourceDefinition) (*kindSchema, error) {
	var props apiextensions.JSONSchemaProps
	err := apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(
		crd.Spec.Versions[0].Schema.OpenAPIV3Schema, &props, nil)
	if err != nil {
		return nil, err
	}
	kind := &kindSchema{namespaced: crd.Spec.Scope == apiextensionsv1.NamespaceScoped}
	if kind.structural, err = schema.NewStructural(&props); err != nil {
		return nil, err
	}
	kind.rules = sync.OnceValue(func() *cel.Validator {
		return cel.NewValidator(kind.structural, true, celconfig.PerCallLimit)
	})
	kind.openAPI, _, err = validation.NewSchemaValidator(&props)
	return kind, err
}

// admit does to an object what the API server does when asked to create it
// with strict field validation, and returns its reasons to refuse. Of a
// built-in kind it checks only the metadata.
func admit(object *unstructured.Unstructured, namespace string) ([]problem, error) {
	schemas, err := loadSchemas()
	if err != nil {
		return nil, err
	}
	if object.Object["metadata"] == nil {
		// An object's setters fail on null, without a word.
		delete(object.Object, "metadata")
	}
	_, _, unknown, err := objectmeta.GetObjectMetaWithOptions(object.Object,
		objectmeta.ObjectMetaOptions{ReturnUnknownFieldPaths: true})
	if err != nil {
		return []problem{{"metadata", "metadata: " + err.Error()}}, nil
	}
	kind, custom := schemas[object.GetKind()]
	namespaced := !custom || kind.namespaced
	completeIdentity(object, namespaced, namespace)
	// The API server writes these itself.
	object.SetGeneration(1)
	object.SetManagedFields(nil)
	faults := metavalidation.ValidateObjectMetaAccessor(object, namespaced,
		metavalidation.NameIsDNSSubdomain, field.NewPath("metadata"))
	if custom {
		unknown = append(unknown, kind.prune(object.Object)...)
		delete(object.Object, "status")
		defaulting.Default(object.Object, kind.structural)
		faults = append(faults, kind.validate(object.Object)...)
	}
	var problems []problem
	for _, path := range unknown {
		problems = append(problems, unknownField(path))
	}
	return append(problems, invalidFields(faults)...), nil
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
		prefix = prefix[:min(len(prefix), utilvalidation.DNS1123LabelMaxLength-suffixLength)]
		object.SetName(prefix + utilrand.String(suffixLength))
	}
}

// prune removes nulls and unknown fields, and returns the paths of the latter.
func (k *kindSchema) prune(object map[string]any) []string {
	unknown := pruning.PruneWithOptions(object, k.structural, true,
		schema.UnknownFieldPathOptions{TrackUnknownFieldPaths: true})
	defaulting.PruneNonNullableNullsWithoutDefaults(object, k.structural)
	return unknown
}

func (k *kindSchema) validate(object map[string]any) field.ErrorList {
	faults := validation.ValidateCustomResource(nil, object, k.openAPI)
	faults = append(faults, listtype.ValidateListSetsAndMaps(nil, k.structural, object)...)
	broken, _ := k.rules().Validate(context.Background(), nil, k.structural, object, nil, celconfig.RuntimeCELCostBudget)
	// After some faults an API server would stop short of the rules. Those that could be evaluated still name real faults.
	stopsShort := slices.ContainsFunc(faults, breaksRules)
	if stopsShort {
		broken = slices.DeleteFunc(broken, func(fault *field.Error) bool { return strings.Contains(fault.Detail, " rule: ") })
	}
	// A rule's message says more than a pattern does.
	faults = slices.DeleteFunc(faults, func(fault *field.Error) bool {
		return strings.Contains(fault.Detail, "should match") && hasField(broken, fault.Field)
	})
	if stopsShort {
		broken = slices.DeleteFunc(broken, func(fault *field.Error) bool { return hasField(faults, fault.Field) })
	}
	return append(faults, broken...)
}

func hasField(faults field.ErrorList, path string) bool {
	return slices.ContainsFunc(faults, func(fault *field.Error) bool { return fault.Field == path })
}

// breaksRules says whether a fault undoes what CEL rules take for granted.
func breaksRules(fault *field.Error) bool {
	return slices.Contains([]field.ErrorType{
		field.ErrorTypeNotSupported, field.ErrorTypeRequired, field.ErrorTypeTooLong,
		field.ErrorTypeTooMany, field.ErrorTypeTypeInvalid,
	}, fault.Type)
}
