package runners

import (
	"encoding/json"
	"log/slog"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	corev1 "k8s.io/api/core/v1"

	"davit.dev/davit/api/v1alpha1"
	"davit.dev/davit/controllers/internal/pods"
)

func inheriting(variables map[string]string) (cluster *Cluster, spec Spec, log string) {
	var text strings.Builder
	var environ []string
	for name, value := range variables {
		environ = append(environ, name+"="+value)
	}
	telemetry := InheritTelemetry(environ, slog.New(slog.NewTextHandler(&text, nil)))
	return &Cluster{Telemetry: telemetry}, Spec{Namespace: "shop", Tenant: withDefaults(v1alpha1.TenantSpec{})}, text.String()
}

func TestRunnersInheritTheCollectorButNoCredential(t *testing.T) {
	g := NewWithT(t)
	cluster, spec, log := inheriting(map[string]string{
		"OTEL_EXPORTER_OTLP_ENDPOINT": "http://user:hush@otel.monitoring.svc:4318?key=hush",
		"OTEL_EXPORTER_OTLP_HEADERS":  "authorization=hush",
		"OTEL_TRACES_SAMPLER":         "traceidratio",
	})
	pod, err := podSpec(spec.Tenant, pods.Bounds{}, cluster.Images, cluster.Telemetry)
	g.Expect(err).NotTo(HaveOccurred())
	container := pod.Containers[0]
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

func TestEveryManagerPodGivesRunnersTheSameTelemetry(t *testing.T) {
	g := NewWithT(t)
	manager := func(pod, node, address string) (Telemetry, string) {
		cluster, _, log := inheriting(map[string]string{
			"HOSTNAME": pod, "MY_NODE_NAME": node, "HOST_IP": address, "NODE_ENV": "live", "POD_NAMESPACE": "system",
			"OTEL_EXPORTER_OTLP_ENDPOINT": "http://" + address + ":4318",
			"OTEL_RESOURCE_ATTRIBUTES": "k8s.cluster.name=north, k8s.pod.name=" + pod + ",k8s.pod.uid=uid-of" + pod + ",k8s.replicaset.name=" + pod[:3] +
				",stage=live,instance=system%2F" + pod + ",machine=" + node + ",service.namespace=system,rack=n12",
		})
		return cluster.Telemetry, log
	}
	first, log := manager("m-a-1", "n1", "10.0.0.1")
	second, _ := manager("m-b-2", "n2", "10.0.0.2")
	g.Expect(first).To(Equal(second))
	g.Expect(first.environment).To(Equal([]corev1.EnvVar{
		{Name: "DAVIT_NODE_HOST", ValueFrom: field("status.hostIP")},
		{Name: "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", Value: "http://$(DAVIT_NODE_HOST):4318/v1/traces"},
		{Name: "OTEL_RESOURCE_ATTRIBUTES", Value: "k8s.cluster.name=north,stage=live,service.namespace=system,rack=n12"},
	}))
	g.Expect(log).To(ContainSubstring("k8s.pod.name k8s.pod.uid k8s.replicaset.name instance machine"))
}
