package pods

import (
	"fmt"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
)

func TestFitChangesNoMoreThanItMust(t *testing.T) {
	for _, test := range []struct{ limits, quota, settings, want string }{
		{want: "100m-0 256Mi-1Gi, 10m-0 64Mi-1Gi"},
		{limits: "{type: PersistentVolumeClaim, max: {memory: 1}}", want: "100m-0 256Mi-1Gi, 10m-0 64Mi-1Gi"},
		{limits: "{type: Container, max: {cpu: 1, memory: 1e30}}", want: "100m-1 256Mi-1Gi, 10m-1 64Mi-1Gi"},
		{limits: "{type: Container, default: {cpu: 20m}}", want: "20m-20m 256Mi-1Gi, 10m-20m 64Mi-1Gi"},
		{limits: "{type: Container, default: {cpu: 20m}}", settings: "requests: {cpu: 3}", want: "3-3 256Mi-1Gi, 3-3 64Mi-1Gi"},
		{limits: "{type: Pod, max: {memory: 512Mi}}", want: "100m-0 256Mi-384Mi, 10m-0 64Mi-128Mi"},
		{limits: "{type: Pod, max: {memory: 512Mi}}", settings: "requests: {memory: 200Mi}", want: "100m-0 200Mi-256Mi, 10m-0 200Mi-256Mi"},
		{limits: "{type: Container, maxLimitRequestRatio: {cpu: 2, memory: 2}}", want: "250m-500m 512Mi-1Gi, 250m-500m 512Mi-1Gi"},

		{quota: "hard: {limits.cpu: 100, limits.memory: 1Ti}", want: "100m-2 256Mi-1Gi, 10m-2 64Mi-1Gi"},
		{quota: "hard: {limits.cpu: 2, memory: 256Mi}", want: "100m-750m 96Mi-1Gi, 10m-250m 32Mi-1Gi"},
		{quota: "hard: {limits.cpu: 0, limits.memory: 64Mi}", want: "50m-50m 256Mi-384Mi, 10m-50m 64Mi-128Mi"},
		{quota: "{hard: {limits.cpu: 2}, scopes: [NotTerminating]}", want: "100m-750m 256Mi-1Gi, 10m-250m 64Mi-1Gi"},
		{quota: "{hard: {limits.cpu: 2}, scopes: [Terminating]}", want: "100m-0 256Mi-1Gi, 10m-0 64Mi-1Gi"},
		{quota: "{hard: {limits.cpu: 2}, scopeSelector: {matchExpressions: [{scopeName: PriorityClass, operator: In, values: [high]}]}}",
			want: "100m-0 256Mi-1Gi, 10m-0 64Mi-1Gi"},

		{limits: "{type: Container, min: {cpu: 600m}}, {type: Pod, max: {cpu: 1}}",
			want: "LimitRange a has min.cpu 600m for a Container, but LimitRange a has max.cpu 1 for a Pod, which 2 containers share; " +
				"lower the first, or raise the second"},
		{limits: "{type: Container, max: {cpu: 0}}", want: "LimitRange a has max.cpu 0 for a Container; raise it"},
		{limits: "{type: Container, min: {memory: 1Gi}}", settings: "limits: {memory: 512Mi}",
			want: "the Tenant's size.limits.memory is 512Mi, but LimitRange a has min.memory 1Gi for a Container; " +
				"set at least 1Gi, or widen the range"},
		{limits: "{type: Pod, maxLimitRequestRatio: {cpu: 2}}", settings: "{requests: {cpu: 100m}, limits: {cpu: 1}}",
			want: "the Tenant's size.requests.cpu is 100m and the Tenant's size.limits.cpu is 1, " +
				"but LimitRange a has maxLimitRequestRatio.cpu 2 for a Pod; request at least 500m, or widen the range"},
	} {
		bounds := NewBounds(
			parse[[]corev1.LimitRange](t, "[{metadata: {name: a}, spec: {limits: ["+test.limits+"]}}]"),
			[]corev1.ResourceQuota{{Spec: parse[corev1.ResourceQuotaSpec](t, test.quota)}})
		fitted, err := bounds.Fit(Sizing{
			Containers: []Size{
				{Defaults: Resources("100m", "256Mi", "1Gi"), Weight: 3, LeastMemory: 384 << 20},
				{Defaults: Resources("10m", "64Mi", "1Gi"), Weight: 1, LeastMemory: 128 << 20},
			},
			Settings: parse[v1alpha1.Resources](t, test.settings), Field: "size", Runners: 1,
		})
		var got []string
		for _, one := range fitted {
			got = append(got, fmt.Sprintf("%s-%s %s-%s", one.Requests.Cpu(), one.Limits.Cpu(), one.Requests.Memory(), one.Limits.Memory()))
		}
		if err != nil {
			got = append(got, err.Error())
		}
		if text := strings.Join(got, ", "); text != test.want {
			t.Errorf("%+v\ngives %s", test, text)
		}
	}
}
