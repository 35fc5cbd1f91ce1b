package compat

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/yaml"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/config"
	"davit.dev/davit/internal/manifest"
)

func TestObjectsDecodeWithoutLoss(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		load[v1alpha1.Function](t, release, "functions")
		load[v1alpha1.EndpointConfig](t, release, "endpointconfigs")
		load[v1alpha1.Execution](t, release, "executions")
		load[v1alpha1.CronExecution](t, release, "cronexecutions")
		load[v1alpha1.Tenant](t, release, "tenants")
		load[corev1.ConfigMap](t, release, "configmaps")
	})
}

func TestObjectsAreStillAdmitted(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release string) {
		g := NewWithT(t)
		admitted, err := manifest.Read(manifest.Selection{Paths: []string{release}}, nil)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect([]any{
			admitted.Functions, admitted.EndpointConfigs, admitted.Executions, admitted.CronExecutions, admitted.Tenants,
		}).To(HaveEach(Not(BeEmpty())))
	})
}

// Admission drops a status, so this holds each to its schema.
func TestStatusesFitTheirSchemas(t *testing.T) {
	crds, err := config.CRDs()
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	forEachRelease(t, func(t *testing.T, release string) {
		g := NewWithT(t)
		for _, crd := range crds {
			var status apiextensions.JSONSchemaProps
			g.Expect(apiextensionsv1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(
				new(crd.Spec.Versions[0].Schema.OpenAPIV3Schema.Properties["status"]), &status, nil)).To(Succeed())
			validator, _, err := validation.NewSchemaValidator(&status)
			g.Expect(err).NotTo(HaveOccurred())
			for _, object := range load[map[string]any](t, release, crd.Spec.Names.Plural) {
				g.Expect(object).To(HaveKey("status"))
				g.Expect(validation.ValidateCustomResource(nil, object["status"], validator)).To(BeEmpty(), crd.Name)
			}
		}
	})
}

func forEachRelease(t *testing.T, test func(t *testing.T, release string)) {
	releases, _ := filepath.Glob("testdata/v*")
	NewWithT(t).Expect(releases).NotTo(BeEmpty())
	for _, release := range releases {
		t.Run(filepath.Base(release), func(t *testing.T) { test(t, release) })
	}
}

// load decodes a stored List strictly, and fails unless writing it back gives the same.
func load[T any](t *testing.T, release, resource string) []T {
	t.Helper()
	g := NewWithT(t)
	stored, err := os.ReadFile(filepath.Join(release, resource+".yaml"))
	g.Expect(err).NotTo(HaveOccurred())
	stored, err = yaml.YAMLToJSONStrict(stored)
	g.Expect(err).NotTo(HaveOccurred())
	var list struct {
		metav1.TypeMeta
		Items []T `json:"items"`
	}
	g.Expect(yaml.UnmarshalStrict(stored, &list)).To(Succeed(), resource)
	g.Expect(list.Items).NotTo(BeEmpty(), resource)
	g.Expect(json.Marshal(list)).To(MatchJSON(stored), resource)
	return list.Items
}
