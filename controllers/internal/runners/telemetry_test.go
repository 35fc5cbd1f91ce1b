package runners

import (
	"encoding/json"
	"log/slog"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
)

func inheriting(variables map[string]string) (cluster *Cluster, spec Spec, log string) {
	var text strings.Builder
	telemetry := InheritTelemetry(func(name string) string { return variables[name] }, slog.New(slog.NewTextHandler(&text, nil)))
	return &Cluster{Telemetry: telemetry}, Spec{Namespace: "shop", Tenant: withDefaults(v1alpha1.TenantSpec{})}, text.String()
}

func TestRunnersInheritTheCollectorButNoCredential(t *testing.T) {
	g := NewWithT(t)
	cluster, spec, log := inheriting(map[string]string{
		"OTEL_EXPORTER_OTLP_ENDPOINT": "http://user:hush@otel.monitoring.svc:4318?key=hush",
		"OTEL_EXPORTER_OTLP_HEADERS":  "authorization=hush",
		"OTEL_TRACES_SAMPLER":         "traceidratio",
	})
	container := podSpec(spec.Tenant, cluster.Images, cluster.Telemetry).Containers[0]
	g.Expect(container.Env).To(ContainElements(
		corev1.EnvVar{Name: "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", Value: "http://otel.monitoring.svc:4318/v1/traces"},
		corev1.EnvVar{Name: "OTEL_TRACES_SAMPLER", Value: "traceidratio"}))
	g.Expect(json.Marshal(container)).NotTo(ContainSubstring("hush"))
	g.Expect(log).To(And(ContainSubstring("runners get no OTLP headers"), Not(ContainSubstring("hush"))))
}

func TestTheNetworkPolicyOpensOnlyTheCollector(t *testing.T) {
	g := NewWithT(t)
	for endpoint, want := range map[string]string{
		"":                        `[]`,
		"https://traces.example/": `[]`,
		"https://10.1.2.3":        `[{"ports":[{"protocol":"TCP","port":443}],"to":[{"ipBlock":{"cidr":"10.1.2.3/32"}}]}]`,
		"http://otel.monitoring.svc.cluster.local:4318": `[{"ports":[{"protocol":"TCP","port":4318}],
			"to":[{"namespaceSelector":{"matchLabels":{"kubernetes.io/metadata.name":"monitoring"}}}]}]`,
	} {
		cluster, spec, log := inheriting(map[string]string{"OTEL_EXPORTER_OTLP_ENDPOINT": endpoint})
		g.Expect(json.Marshal(cluster.networkPolicy(spec).Spec.Egress)).To(MatchJSON(want), endpoint)
		g.Expect(strings.Contains(log, "does not allow the collector")).To(Equal(endpoint != "" && want == `[]`), endpoint)
	}
}
