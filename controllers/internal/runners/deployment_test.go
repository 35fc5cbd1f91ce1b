package runners

import (
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/pods"
)

func TestDefaultResourcesGiveWay(t *testing.T) {
	memory := func(size string) corev1.ResourceList {
		return corev1.ResourceList{corev1.ResourceMemory: resource.MustParse(size)}
	}
	for want, wishes := range map[string]v1alpha1.RunnerResources{
		"64Mi 2Gi":  {},
		"64Mi 1Gi":  {Limits: memory("1Gi")},
		"32Mi 32Mi": {Limits: memory("32Mi")},
		"4Gi 4Gi":   {Requests: memory("4Gi")},
	} {
		result, err := resources(withDefaults(v1alpha1.TenantSpec{Runner: v1alpha1.RunnerSpec{Resources: wishes}}), pods.Bounds{})
		if err != nil {
			t.Fatal(err)
		}
		if got := result.Requests.Memory().String() + " " + result.Limits.Memory().String(); got != want {
			t.Errorf("request and limit are %s, want %s", got, want)
		}
	}
}

func TestOnlyPodsThatDoNotServeAreReplacedAtOnce(t *testing.T) {
	spec := Spec{Tenant: withDefaults(v1alpha1.TenantSpec{})}
	existing := deployment(spec, corev1.PodSpec{}, nil)
	for _, step := range []struct {
		host      string
		available int32
		want      string
	}{{"", 0, "0"}, {"a", 0, "100%"}, {"a", 0, "100%"}, {"a", 1, "0"}, {"b", 1, "0"}} {
		existing.Status.AvailableReplicas = step.available
		existing = deployment(spec, corev1.PodSpec{Hostname: step.host}, existing)
		if got := existing.Spec.Strategy.RollingUpdate.MaxUnavailable.String(); got != step.want {
			t.Fatalf("at %+v, maxUnavailable is %s", step, got)
		}
	}
}
