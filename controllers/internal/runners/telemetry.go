package runners

import (
	"cmp"
	"log/slog"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"davit.dev/davit/controllers/internal/pods"
	"davit.dev/davit/internal/otlp"
)

// harmless are the variables that runners inherit as they are. Whoever may read
// a Deployment in a tenant's namespace sees them.
var harmless = []string{
	"OTEL_TRACES_SAMPLER", "OTEL_TRACES_SAMPLER_ARG", "OTEL_RESOURCE_ATTRIBUTES",
	"OTEL_EXPORTER_OTLP_TIMEOUT", "OTEL_EXPORTER_OTLP_TRACES_TIMEOUT",
	"OTEL_BSP_SCHEDULE_DELAY", "OTEL_BSP_EXPORT_TIMEOUT", "OTEL_BSP_MAX_QUEUE_SIZE", "OTEL_BSP_MAX_EXPORT_BATCH_SIZE",
}

// Telemetry is what runner pods need to export traces. With the zero value they export none.
type Telemetry struct {
	environment []corev1.EnvVar
	egress      []networkingv1.NetworkPolicyEgressRule
}

// InheritTelemetry takes the manager's own OpenTelemetry variables, less the
// collector's credentials, and logs what it leaves out.
func InheritTelemetry(getenv func(string) string, logger *slog.Logger) Telemetry {
	collector, err := otlp.ReadCollector(getenv)
	if err != nil {
		logger.Error("traces are off", "error", err)
	}
	if collector == nil {
		return Telemetry{}
	}
	target := collector.URL
	if len(collector.Header) > 0 || target.User != nil || target.RawQuery != "" {
		logger.Warn("runners get no OTLP headers, and no user or query of the endpoint, since tenants could read them; " +
			"name a collector in the cluster that adds the credentials")
	}
	bare := url.URL{Scheme: target.Scheme, Host: target.Host, Path: target.Path}
	telemetry := Telemetry{environment: []corev1.EnvVar{{Name: otlp.EnvTracesEndpoint, Value: bare.String()}}}
	for _, name := range harmless {
		if value := getenv(name); value != "" {
			telemetry.environment = append(telemetry.environment, corev1.EnvVar{Name: name, Value: value})
		}
	}

	peer, found := collectorPeer(target.Hostname())
	port, err := strconv.ParseUint(cmp.Or(target.Port(), map[string]string{"http": "80", "https": "443"}[target.Scheme]), 10, 16)
	if !found || err != nil || port == 0 {
		logger.Warn("the runners' NetworkPolicy does not allow the collector; name it as SERVICE.NAMESPACE.svc:PORT, or add a policy",
			"collector", target.Host)
		return telemetry
	}
	telemetry.egress = []networkingv1.NetworkPolicyEgressRule{{
		To:    []networkingv1.NetworkPolicyPeer{peer},
		Ports: []networkingv1.NetworkPolicyPort{pods.TCP(int32(port))},
	}}
	return telemetry
}

// collectorPeer knows addresses and Services. Any other name could be allowed
// only together with the whole internet.
func collectorPeer(host string) (networkingv1.NetworkPolicyPeer, bool) {
	if address, err := netip.ParseAddr(host); err == nil {
		return pods.Address(address), true
	}
	parts := strings.Split(strings.ToLower(host), ".")
	if len(parts) < 3 || parts[2] != "svc" {
		return networkingv1.NetworkPolicyPeer{}, false
	}
	return networkingv1.NetworkPolicyPeer{
		NamespaceSelector: &metav1.LabelSelector{MatchLabels: map[string]string{corev1.LabelMetadataName: parts[1]}},
	}, true
}
