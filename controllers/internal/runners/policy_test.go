package runners

import (
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/api/equality"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/internal/manifest"
)

func TestNoTenantIsTheSameAsAnEmptyOne(t *testing.T) {
	empty := strings.NewReader("apiVersion: davit.dev/v1alpha1\nkind: Tenant\nmetadata: {name: default}\n")
	admitted, err := manifest.Read(manifest.Selection{Paths: []string{manifest.Stdin}}, empty)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := withDefaults(v1alpha1.TenantSpec{}), admitted.Tenants[0].Spec; !equality.Semantic.DeepEqual(got, want) {
		t.Errorf("a namespace without a Tenant gets %+v, and the schema gives %+v", got, want)
	}
}
