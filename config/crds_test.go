package config

import (
	"testing"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/validation"
)

// This catches a CEL rule that does not compile or costs too much, with no API server.
func TestCRDsAreValidAndDocumented(t *testing.T) {
	crds, err := CRDs()
	if err != nil || len(crds) == 0 {
		t.Fatalf("got %d CRDs: %v", len(crds), err)
	}
	for _, crd := range crds {
		apiextensionsv1.SetObjectDefaults_CustomResourceDefinition(crd)
		var internal apiextensions.CustomResourceDefinition
		if err := apiextensionsv1.Convert_v1_CustomResourceDefinition_To_apiextensions_CustomResourceDefinition(crd, &internal, nil); err != nil {
			t.Fatal(err)
		}
		for _, fault := range validation.ValidateCustomResourceDefinition(t.Context(), &internal) {
			t.Errorf("%s: %s: %s", crd.Name, fault.Field, fault.Detail)
		}
		root := crd.Spec.Versions[0].Schema.OpenAPIV3Schema
		delete(root.Properties, "metadata")
		requireDescriptions(t, crd.Name, root)
	}
}

func requireDescriptions(t *testing.T, path string, schema *apiextensionsv1.JSONSchemaProps) {
	t.Helper()
	for name, property := range schema.Properties {
		if property.Description == "" {
			t.Errorf("kubectl explain has nothing to say about %s.%s", path, name)
		}
		requireDescriptions(t, path+"."+name, &property)
	}
	if schema.Items != nil {
		requireDescriptions(t, path, schema.Items.Schema)
	}
	if schema.AdditionalProperties != nil {
		requireDescriptions(t, path, schema.AdditionalProperties.Schema)
	}
}
